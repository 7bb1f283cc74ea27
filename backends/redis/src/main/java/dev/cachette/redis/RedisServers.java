package dev.cachette.redis;

import dev.cachette.remote.NoticeHub;
import dev.cachette.remote.Registry;
import dev.cachette.remote.ServerPools;
import dev.cachette.timing.Deadline;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import redis.clients.jedis.Connection;

/** What the sessions on one deployment share. */
final class RedisServers {
  static final Registry<RedisServers> ALL = new Registry<>(RedisServers::close);

  final PrimarySource primary;
  final ServerPools<RedisConnection> pools = new ServerPools<>();
  final NoticeHub<RedisSubscriber> notices = new NoticeHub<>(pools.scheduler());
  final DurabilityCheck durability = new DurabilityCheck();

  /** Counts the signs that a server has been replaced. */
  final AtomicLong doubts = new AtomicLong();

  /** Whether there has been such a sign since the nodes were last asked who holds what. */
  final AtomicBoolean moved = new AtomicBoolean();

  /** Until when each connection is taken to lead to a primary, however often it is borrowed. */
  final Map<Connection, AtomicReference<Deadline>> roles =
      Collections.synchronizedMap(new WeakHashMap<>());

  RedisServers(PrimarySource primary) {
    this.primary = primary;
  }

  private void close() {
    try {
      pools.close();
    } finally {
      primary.closer().run();
    }
  }
}
