package dev.cachette.redis;

import dev.cachette.remote.CallRunner;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import redis.clients.jedis.Connection;

/** Opens one session's links, and vets the server at first and after each sign of a change. */
final class RedisConnector implements AutoCloseable {
  private final PrimarySource primary;
  private final int slot;
  private final String place;
  private final DurabilityCheck durability;
  private final AtomicBoolean moved = new AtomicBoolean();
  private volatile boolean vetted;

  RedisConnector(PrimarySource primary, int slot, String place, boolean evictionAccepted) {
    this.primary = primary;
    this.slot = slot;
    this.place = place;
    durability = new DurabilityCheck(place, evictionAccepted);
  }

  CallRunner<RedisConnection> calls(Duration timeout) {
    return new CallRunner<>(place, timeout, primary.ownership(), this::open);
  }

  private RedisConnection open() {
    try {
      Connection jedis = primary.connect(slot, moved.getAndSet(false));
      String address = primary.moves() ? jedis.getHostAndPort().toString() : "";
      return new RedisConnection(jedis, address, place, this::doubt);
    } catch (RuntimeException e) {
      doubt();
      throw RedisErrors.broken(e);
    }
  }

  private void doubt() {
    moved.set(true);
    vetted = false;
  }

  /** Returns the link, if its server is fit to hold a vault. */
  RedisConnection vetted(RedisConnection connection) {
    if (!vetted) {
      durability.check(connection);
      vetted = true;
    }
    return connection;
  }

  @Override
  public void close() {
    primary.close();
  }
}
