package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.onceAvailable;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.until;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.Backend.Session;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.scenarios.RecordingListener;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.RedisSentinelClient;

class SentinelTest {
  private static String url(RedisServer sentinel, String name) {
    return "redis://:%1$s@127.0.0.1:%2$d,%3$s?sentinel=%4$s&sentinel_password=%1$s"
        .formatted(RedisServer.PASSWORD, Daemon.freePort(), sentinel.address(), name);
  }

  private static RedisServer replicaOf(RedisServer primary) {
    RedisServer replica = RedisServer.start("replicaof 127.0.0.1 " + primary.port());
    until(
        "the replica is in step",
        () -> replica.ask(jedis -> jedis.info()).contains("link_status:up"));
    return replica;
  }

  @ParameterizedTest
  @EnumSource
  void urlAndClientFollowAFailoverAndListenersAreReset(ClusterFailoverTest.Cause cause) {
    try (RedisServer primary = RedisServer.start();
        RedisServer replica = replicaOf(primary);
        RedisServer sentinel = RedisServer.sentinel("main", primary);
        RedisSentinelClient client =
            RedisSentinelClient.builder()
                .masterName("main")
                .sentinels(Set.of(sentinel.address()))
                .sentinelClientConfig(Clients.CONFIG)
                .clientConfig(Clients.usual())
                .build();
        Session byUrl = Redis.at(url(sentinel, "main")).connect(PATIENCE);
        Session byClient = Redis.using(client).connect(PATIENCE)) {
      List<RecordingListener> listeners =
          List.of(RecordingListener.from(byUrl), RecordingListener.from(byClient));
      put(byUrl, A, "before");
      until("the write is replicated", () -> replica.ask(jedis -> jedis.dbSize()) > 0);
      until(
          "the Sentinel has heard from the replica",
          () ->
              sentinel
                  .ask(jedis -> jedis.sentinelReplicas("main"))
                  .toString()
                  .contains("master-link-status=ok"));
      switch (cause) {
        case CRASH -> primary.kill();
        case FREEZE -> primary.freeze();
        case COMMAND -> sentinel.ask(jedis -> jedis.sentinelFailover("main"));
      }
      listeners.forEach(heard -> heard.await(RecordingListener.RESET));
      onceAvailable(() -> put(byClient, B, "after"));
      listeners.forEach(heard -> heard.await(B));
      assertEquals(List.of("before", "after"), List.of(text(byUrl, A), text(byUrl, B)));
      assertEquals(2, (long) replica.ask(jedis -> jedis.zcard("cachette:{default}:ids")));
      refusal(Redis.at(url(sentinel, "other")), "no Sentinel");
    }
  }
}
