package dev.cachette.stacks;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.failsWhenInterrupted;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.useFully;

import dev.cachette.backend.Backend;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.redis.Redis;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisCluster;
import redis.clients.jedis.UnifiedJedis;

/** Uses each way to Redis under whichever Jedis is on the class path, and prints which that is. */
final class JedisProbe {
  private JedisProbe() {}

  @SuppressWarnings("deprecation") // It is the client that every version has.
  public static void main(String[] arguments) throws IOException {
    String login = "://:" + RedisServer.PASSWORD + "@";
    String host = login + "127.0.0.1:";
    useFully(Backend.at("redis" + host + arguments[0] + "?vault=plain"));
    useFully(Backend.at("rediss" + host + arguments[1] + "?vault=tls&cacert=" + arguments[4]));
    refusal(
        Backend.at("rediss" + login + "localhost:" + arguments[1] + "?cacert=" + arguments[4]),
        "TLS failed");
    useFully(
        Backend.at(
            "redis"
                + host
                + arguments[2]
                + "?vault=watched&sentinel=main&sentinel_password="
                + RedisServer.PASSWORD));
    for (String vault : List.of("a", "b", "c")) {
      useFully(Backend.at("redis" + host + arguments[3] + "?cluster=true&vault=" + vault));
    }
    try (UnifiedJedis client =
        new JedisCluster(
            Set.of(new HostAndPort("127.0.0.1", Integer.parseInt(arguments[3]))),
            DefaultJedisClientConfig.builder().password(RedisServer.PASSWORD).build())) {
      useFully(Redis.usingClient(client).vault("client"));
    }
    try (TcpProxy relay = new TcpProxy(Integer.parseInt(arguments[0]));
        Backend.Session session = Backend.at("redis" + host + relay.port()).connect(PATIENCE)) {
      relay.onRequest("marked", TcpProxy.Mode.STALL);
      failsWhenInterrupted(
          OutcomeUnknownException.class,
          relay::triggered,
          () -> session.commit(putting(A, "marked".repeat(3 << 20)), PATIENCE));
    }
    System.out.println(UnifiedJedis.class.getProtectionDomain().getCodeSource().getLocation());
  }
}
