package dev.cachette.remote;

import java.util.function.Supplier;

/** One session's way to the server that holds its vault. */
public interface Route<L extends ServerConnection> {
  /** Returns the way to a server that is always found by the same means. */
  static <L extends ServerConnection> Route<L> of(
      Supplier<L> connector, ConnectionOwnership ownership) {
    return new Route<>() {
      @Override
      public L open() {
        return connector.get();
      }

      @Override
      public ConnectionOwnership ownership(String node) {
        return ownership;
      }
    };
  }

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
