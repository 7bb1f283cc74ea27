import org.jspecify.annotations.NullMarked;

/** Vaults in Redis: standalone, Sentinel or Cluster. */
@NullMarked
module dev.cachette.redis {
  requires transitive dev.cachette;
  requires transitive redis.clients.jedis;
  requires dev.cachette.remote;
  requires org.apache.commons.pool2;

  // Jedis needs these, and as an automatic module cannot say so.
  requires java.management;
  requires java.naming;
  requires java.sql;

  exports dev.cachette.redis;

  provides dev.cachette.backend.BackendProvider with
      dev.cachette.redis.provider.RedisProvider;
}
