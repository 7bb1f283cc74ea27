package dev.cachette.remote;

/** One session's way to the server that holds its vault. */
public interface Route<L extends ServerConnection> {
  /**
   * Connects, which may block. It fails with a {@link RetryableFailure}, or an exception for the
   * caller.
   */
  L open();

  ConnectionOwnership ownership(String node);

  /** Names the server, of several, that the vault was last found on. Each has a pool of its own. */
  default String node() {
    return "";
  }

  /** Is told of any sign that the server has been replaced. */
  default void doubt() {}
}
