package dev.cachette.redis;

import dev.cachette.remote.ConnectionOwnership;
import dev.cachette.remote.Route;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import redis.clients.jedis.Connection;

/** Finds one vault's server, and vets it at first and after each sign of a change. */
final class RedisConnector implements Route<RedisConnection> {
  private final RedisServers servers;
  private final int slot;
  private final String place;
  private final AcceptedRisks accepted;
  private final Duration timeout;
  private final boolean cluster;

  /** Empty until it is known. Only a cluster has more than one. */
  private volatile String node = "";

  private volatile long vettedAt = -1;

  RedisConnector(
      RedisServers servers, int slot, String place, AcceptedRisks accepted, Duration timeout) {
    this.servers = servers;
    this.slot = slot;
    this.place = place;
    this.accepted = accepted;
    this.timeout = timeout;
    cluster = servers.primary.topology() == PrimarySource.Topology.CLUSTER;
  }

  @Override
  public RedisConnection open() {
    try {
      Connection jedis =
          servers.primary.connector().connect(slot, servers.moved.getAndSet(false), timeout);
      String address =
          servers.primary.topology() == PrimarySource.Topology.ONE_ADDRESS
              ? ""
              : JedisVersions.address(jedis);
      node = cluster ? address : "";
      return new RedisConnection(
          jedis,
          address,
          servers.roles.computeIfAbsent(
              jedis, any -> new AtomicReference<>(Deadline.after(Duration.ZERO))));
    } catch (RuntimeException e) {
      doubt();
      throw RedisErrors.broken(e);
    }
  }

  @Override
  public ConnectionOwnership ownership(String node) {
    return cluster && node.isEmpty() ? ConnectionOwnership.SINGLE_USE : servers.primary.ownership();
  }

  @Override
  public String node() {
    return node;
  }

  @Override
  public void doubt() {
    node = "";
    servers.moved.set(true);
    servers.doubts.incrementAndGet();
  }

  /** Returns the connection, if its server is fit to hold a vault. */
  RedisConnection vetted(RedisConnection connection) {
    long doubts = servers.doubts.get();
    if (vettedAt != doubts) {
      servers.durability.check(connection, place, accepted);
      vettedAt = doubts;
    }
    return connection;
  }
}
