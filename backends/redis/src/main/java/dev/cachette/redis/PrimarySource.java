package dev.cachette.redis;

import dev.cachette.remote.ConnectionOwnership;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import redis.clients.jedis.Connection;

/** Gives connections to the server that now takes a vault's writes. */
interface PrimarySource {
  /**
   * Connects, or borrows a connection.
   *
   * @param slot the vault's hash slot
   * @param moved whether a failure suggests that the primary has changed
   */
  Connection connect(int slot, boolean moved);

  /** Borrowing in short spells is also how a session keeps up with a client's view of failovers. */
  default ConnectionOwnership ownership() {
    return ConnectionOwnership.BORROWED;
  }

  /** Whether the primary can come to be at another address. */
  default boolean moves() {
    return true;
  }

  /** Frees whatever was made for the session. */
  default void close() {}

  static PrimarySource ofCluster(Runnable refresh, IntFunction<Connection> bySlot) {
    return (slot, moved) -> {
      if (moved) {
        refresh.run();
      }
      return bySlot.apply(slot);
    };
  }

  /** The server at one address. */
  record Fixed(Supplier<Connection> source, ConnectionOwnership ownership)
      implements PrimarySource {
    @Override
    public Connection connect(int slot, boolean moved) {
      return source.get();
    }

    @Override
    public boolean moves() {
      return false;
    }
  }
}
