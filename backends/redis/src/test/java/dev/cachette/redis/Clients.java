package dev.cachette.redis;

import dev.cachette.fixtures.RedisServer;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.Protocol;

/** Settings for the clients that a user would pass in. */
final class Clients {
  static final JedisClientConfig CONFIG = builder().build();

  private Clients() {}

  static DefaultJedisClientConfig.Builder builder() {
    return DefaultJedisClientConfig.builder().password(RedisServer.PASSWORD).timeoutMillis(54_321);
  }

  /** Jedis's own timeout, which decides how long a client waits for a frozen node. */
  static JedisClientConfig usual() {
    return builder().timeoutMillis(Protocol.DEFAULT_TIMEOUT).build();
  }
}
