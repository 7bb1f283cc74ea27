package dev.cachette.remote;

/** The commits that one server makes from now on, to whichever vaults have joined. */
public interface NoticeSource extends AutoCloseable {
  /** Tells of commits until it fails, or soon after the thread is interrupted. */
  void deliver();

  @Override
  void close();
}
