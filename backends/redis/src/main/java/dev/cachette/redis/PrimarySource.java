package dev.cachette.redis;

import dev.cachette.remote.ConnectionOwnership;
import java.time.Duration;
import java.util.function.IntFunction;
import redis.clients.jedis.Connection;

/** Gives connections to the server that now takes a vault's writes. */
record PrimarySource(
    Topology topology, ConnectionOwnership ownership, Connector connector, Runnable closer) {
  enum Topology {
    ONE_ADDRESS,
    SENTINELS,
    CLUSTER
  }

  interface Connector {
    /**
     * Connects, or borrows a connection.
     *
     * @param slot the vault's hash slot
     * @param moved whether a failure suggests that the primary has changed
     */
    Connection connect(int slot, boolean moved, Duration timeout);

    static Connector ofCluster(Runnable refresh, IntFunction<Connection> bySlot) {
      return (slot, moved, timeout) -> {
        if (moved) {
          refresh.run();
        }
        return bySlot.apply(slot);
      };
    }
  }

  static PrimarySource borrowed(Topology topology, Connector connector) {
    return new PrimarySource(topology, ConnectionOwnership.BORROWED, connector, () -> {});
  }
}
