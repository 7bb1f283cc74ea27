package dev.cachette.redis;

import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.providers.ClusterConnectionProvider;
import redis.clients.jedis.providers.SentineledConnectionProvider;

/** A session's own view of Sentinels or a cluster. Making it connects, so that waits for a call. */
final class PrimaryDiscovery implements PrimarySource {
  private record View(PrimarySource primary, Runnable closer) {}

  private final Supplier<View> maker;
  private final AtomicReference<@Nullable View> current = new AtomicReference<>();
  private volatile boolean closed;

  private PrimaryDiscovery(Supplier<View> maker) {
    this.maker = maker;
  }

  static PrimaryDiscovery ofCluster(Set<HostAndPort> seeds, Supplier<JedisClientConfig> config) {
    return new PrimaryDiscovery(
        () -> {
          ClusterConnectionProvider nodes =
              new ClusterConnectionProvider(seeds, config.get(), pool());
          return new View(
              PrimarySource.ofCluster(nodes::renewSlotCache, nodes::getConnectionFromSlot),
              nodes::close);
        });
  }

  static PrimaryDiscovery ofSentinels(
      String name,
      Set<HostAndPort> sentinels,
      Supplier<JedisClientConfig> sentinelConfig,
      Supplier<JedisClientConfig> config) {
    return new PrimaryDiscovery(
        () -> {
          SentineledConnectionProvider watched =
              new SentineledConnectionProvider(
                  name, config.get(), pool(), sentinels, sentinelConfig.get());
          return new View((slot, moved) -> watched.getConnection(), watched::close);
        });
  }

  /** The session limits how many connections it holds. */
  private static GenericObjectPoolConfig<Connection> pool() {
    GenericObjectPoolConfig<Connection> config = new GenericObjectPoolConfig<>();
    config.setMaxTotal(-1);
    config.setMaxIdle(10);
    config.setJmxEnabled(false);
    return config;
  }

  @Override
  public Connection connect(int slot, boolean moved) {
    return view().primary().connect(slot, moved);
  }

  private synchronized View view() {
    View view = current.get();
    if (view == null) {
      view = maker.get();
      current.set(view);
      if (closed) {
        close();
      }
    }
    return view;
  }

  @Override
  public void close() {
    closed = true;
    View view = current.getAndSet(null);
    if (view != null) {
      view.closer().run();
    }
  }
}
