package dev.cachette.redis;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.net.Socket;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.providers.ClusterConnectionProvider;
import redis.clients.jedis.providers.PooledConnectionProvider;
import redis.clients.jedis.providers.SentineledConnectionProvider;

/** What differs between Jedis 6, 7 and 8, which Spring Boot 3.5, 4.0 and 4.2 bring. */
final class JedisVersions {
  private JedisVersions() {}

  /** Keeps the protocol that the server starts with. Only Jedis 8 would do otherwise. */
  static DefaultJedisClientConfig.Builder config() {
    DefaultJedisClientConfig.Builder builder = DefaultJedisClientConfig.builder();
    try {
      return builder.serverDefaultProtocol();
    } catch (NoSuchMethodError before8) {
      return builder;
    }
  }

  /**
   * Returns text that holds the server's host and port, and is the same for each connection to it.
   */
  static String address(Connection connection) {
    return connection.toString();
  }

  /** Closes the socket from any thread. A plain disconnect would first send what is buffered. */
  static void cut(Connection connection) throws IOException {
    try {
      connection.forceDisconnect();
    } catch (NoSuchMethodError before7) {
      connection.setBroken();
      if (field(Connection.class, "socket", connection) instanceof Socket socket) {
        socket.close();
      }
    }
  }

  /**
   * Returns the connections of any kind of client. No public method of all versions leads to them.
   */
  static PrimarySource source(Object client) {
    Object provider = field(UnifiedJedis.class, "provider", client);
    if (provider instanceof ClusterConnectionProvider nodes) {
      return PrimarySource.borrowed(
          PrimarySource.Topology.CLUSTER,
          PrimarySource.Connector.ofCluster(nodes::renewSlotCache, nodes::getConnectionFromSlot));
    } else if (provider instanceof SentineledConnectionProvider watched) {
      return PrimarySource.borrowed(
          PrimarySource.Topology.SENTINELS, (slot, moved, timeout) -> watched.getConnection());
    } else if (provider instanceof PooledConnectionProvider pool) {
      return PrimarySource.borrowed(
          PrimarySource.Topology.ONE_ADDRESS, (slot, moved, timeout) -> pool.getConnection());
    }
    throw new IllegalArgumentException(
        "The client must have a pool of connections to one server, to Sentinels or to a cluster.");
  }

  private static @Nullable Object field(Class<?> type, String name, Object owner) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(owner);
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      throw new IllegalStateException(
          "This version of Jedis is not supported. Use one from 6 to 8.", e);
    }
  }
}
