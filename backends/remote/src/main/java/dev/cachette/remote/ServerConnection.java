package dev.cachette.remote;

/** One connection to a server, used by one thread at a time. */
public interface ServerConnection extends AutoCloseable {
  /** Makes a round trip that changes nothing, or throws a {@link RetryableFailure}. */
  void ping();

  /** Names the vault that the next call is for, in messages. */
  default void serve(String place) {}

  /** Returns the driver's own connection, which is the same each time that a pool lends it. */
  default Object physical() {
    return this;
  }

  /** Cuts the connection from any thread, so that a call blocked on it fails. */
  void abort();

  /** Ends the connection, or gives it back to its owner. It throws nothing, and may be repeated. */
  @Override
  void close();
}
