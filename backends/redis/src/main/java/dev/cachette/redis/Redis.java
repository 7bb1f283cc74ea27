package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.remote.Registry;
import dev.cachette.remote.ServerUrl;
import java.time.Duration;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.RedisSentinelClient;
import redis.clients.jedis.UnifiedJedis;

/**
 * A vault in Redis, which can hold many. The server sees only ciphertext. A write is as durable as
 * the server's own settings make it, and a failover can undo the latest ones. A server that may
 * evict any key is refused, and one that does not persist is warned of.
 *
 * <p>Instances are immutable, and show no password in any text or exception. A client that is
 * passed in only lends its connections and is never closed. Its retries, cache and key prefix are
 * not used, so a commit is never sent twice and a read always reaches the primary.
 */
public final class Redis implements Backend {
  private final Deployment deployment;
  private final String vault;
  private final AcceptedRisks accepted;

  private Redis(Deployment deployment, String vault, AcceptedRisks accepted) {
    this.deployment = deployment;
    this.vault = vault;
    this.accepted = accepted;
  }

  /** The client is untyped here, so that this class loads under a Jedis that lacks some kinds. */
  private Redis(Object client) {
    this(
        new Deployment.OfClient(new Registry.Identity(client), JedisVersions.source(client)),
        ServerUrl.DEFAULT_VAULT,
        AcceptedRisks.NONE);
  }

  /**
   * Uses {@code redis://user:password@host:6379/0?vault=name}, or {@code rediss://} for TLS with
   * the certificate and host name checked. Vaults whose URLs differ only in the name share a few
   * connections. The other options are {@code cluster=true}, {@code sentinel=<primary's name>},
   * {@code sentinel_user}, {@code sentinel_password}, {@code cacert=<PEM file>}, {@code
   * tls_name=<host name>}, {@code persistence=accept} and {@code eviction=accept}.
   *
   * @throws IllegalArgumentException if the URL is malformed. The message does not quote it.
   */
  public static Redis at(String url) {
    ServerUrl parsed = new ServerUrl(url, 6379, "redis", "rediss");
    return new Redis(
        new UrlDeployment(parsed),
        parsed.vault(),
        new AcceptedRisks(
            parsed.chooses("eviction", "accept", "refuse"),
            parsed.chooses("persistence", "accept", "warn")));
  }

  /** Borrows connections from a client of one primary server, and never closes the client. */
  public static Redis using(RedisClient client) {
    return new Redis(client);
  }

  /** Borrows connections to whichever primary the Sentinels name, and never closes the client. */
  public static Redis using(RedisSentinelClient client) {
    return new Redis(client);
  }

  /**
   * Borrows connections to the node of a cluster that now holds the vault. The client stays open.
   */
  public static Redis using(RedisClusterClient client) {
    return new Redis(client);
  }

  /**
   * Does as {@code using} for a client of any version of Jedis, such as a {@code JedisPooled}, a
   * {@code JedisSentineled} or a {@code JedisCluster}.
   *
   * @throws IllegalArgumentException if the client has no pool, or one for several databases
   */
  public static Redis usingClient(UnifiedJedis client) {
    return new Redis(client);
  }

  /**
   * Returns another vault on the same servers. Unless told, the name is {@code default}.
   *
   * @param name 1 to 63 ASCII letters, digits, dots, hyphens and underscores, stored in the clear
   * @throws IllegalArgumentException if the name is anything else
   */
  public Redis vault(String name) {
    return new Redis(deployment, ServerUrl.vaultName(name), accepted);
  }

  /**
   * Returns this vault, allowed on a server whose {@code maxmemory-policy} is {@code allkeys-*}.
   * Such a server may delete the whole vault when it is short of memory.
   */
  public Redis acceptingEviction() {
    return new Redis(deployment, vault, new AcceptedRisks(true, accepted.noPersistence()));
  }

  /** Returns this vault, with no warning about a server that keeps no append-only file. */
  public Redis acceptingPersistence() {
    return new Redis(deployment, vault, new AcceptedRisks(accepted.eviction(), true));
  }

  @Override
  public Session connect(Duration timeout) {
    return new RedisSession(deployment, vault, toString(), accepted, timeout);
  }

  @Override
  public String toString() {
    return deployment.describe(vault);
  }
}
