package dev.cachette.redis;

import dev.cachette.remote.ConnectionOwnership;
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

/** Our own view of Sentinels or a cluster. Making it connects, so that waits for a call. */
final class PrimaryDiscovery {
  private record View(PrimarySource.Connector connector, Runnable closer) {}

  private final Supplier<View> maker;
  private final AtomicReference<@Nullable View> current = new AtomicReference<>();
  private volatile boolean closed;

  private PrimaryDiscovery(Supplier<View> maker) {
    this.maker = maker;
  }

  static PrimarySource ofCluster(Set<HostAndPort> seeds, Supplier<JedisClientConfig> config) {
    return new PrimaryDiscovery(
            () -> {
              ClusterConnectionProvider nodes =
                  new ClusterConnectionProvider(seeds, config.get(), pool());
              return new View(
                  PrimarySource.Connector.ofCluster(
                      nodes::renewSlotCache, nodes::getConnectionFromSlot),
                  nodes::close);
            })
        .asSource(PrimarySource.Topology.CLUSTER);
  }

  static PrimarySource ofSentinels(
      String name,
      Set<HostAndPort> sentinels,
      Supplier<JedisClientConfig> sentinelConfig,
      Supplier<JedisClientConfig> config) {
    return new PrimaryDiscovery(
            () -> {
              SentineledConnectionProvider watched =
                  new SentineledConnectionProvider(
                      name, config.get(), pool(), sentinels, sentinelConfig.get());
              return new View((slot, moved, timeout) -> watched.getConnection(), watched::close);
            })
        .asSource(PrimarySource.Topology.SENTINELS);
  }

  /** Our pool limits how many connections it holds. */
  private static GenericObjectPoolConfig<Connection> pool() {
    GenericObjectPoolConfig<Connection> config = new GenericObjectPoolConfig<>();
    config.setMaxTotal(-1);
    config.setMaxIdle(10);
    config.setJmxEnabled(false);
    return config;
  }

  private PrimarySource asSource(PrimarySource.Topology topology) {
    return new PrimarySource(
        topology,
        ConnectionOwnership.RENEWED,
        (slot, moved, timeout) -> view().connector().connect(slot, moved, timeout),
        this::close);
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

  private void close() {
    closed = true;
    View view = current.getAndSet(null);
    if (view != null) {
      view.closer().run();
    }
  }
}
