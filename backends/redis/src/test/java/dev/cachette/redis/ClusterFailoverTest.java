package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.onceAvailable;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.until;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.Backend.Session;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.scenarios.RecordingListener;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClusterClient;

/** The vault's node has a replica, and two more primaries make the majority that promotes it. */
class ClusterFailoverTest {
  enum Cause {
    CRASH,
    FREEZE,
    COMMAND
  }

  private final List<RedisServer> nodes =
      IntStream.range(0, 4)
          .mapToObj(
              node ->
                  RedisServer.start(
                      "cluster-enabled yes",
                      "cluster-node-timeout 1500",
                      "appendfsync no",
                      "repl-diskless-sync-delay 0"))
          .toList();
  private final RedisServer primary = nodes.get(0);
  private final RedisServer replica = nodes.get(3);

  @BeforeEach
  void formCluster() {
    primary.ask(jedis -> jedis.clusterAddSlots(IntStream.range(2, 16_384).toArray()));
    nodes.get(1).ask(jedis -> jedis.clusterAddSlots(0));
    nodes.get(2).ask(jedis -> jedis.clusterAddSlots(1));
    for (RedisServer node : nodes) {
      node.ask(jedis -> jedis.clusterSetConfigEpoch(nodes.indexOf(node) + 1));
    }
    nodes.forEach(
        node ->
            nodes.forEach(
                other -> node.ask(jedis -> jedis.clusterMeet("127.0.0.1", other.port()))));
    until(
        "the cluster is up",
        () -> nodes.stream().allMatch(node -> node.ask(Jedis::clusterInfo).contains("state:ok")));
    replica.ask(jedis -> jedis.clusterReplicate(primary.ask(Jedis::clusterMyId)));
    until(
        "every node knows the replica",
        () ->
            nodes.stream().allMatch(node -> node.ask(Jedis::clusterNodes).contains("slave"))
                && replica.ask(jedis -> jedis.info()).contains("link_status:up"));
  }

  @AfterEach
  void stop() {
    nodes.forEach(RedisServer::close);
  }

  /** The URL names only the node that fails. */
  @ParameterizedTest
  @EnumSource
  void urlAndClientFollowAFailoverAndListenersAreReset(Cause cause) {
    try (RedisClusterClient client =
            RedisClusterClient.builder()
                .nodes(Set.of(primary.address()))
                .clientConfig(Clients.usual())
                .build();
        Session byUrl = Redis.at(primary.url() + "?cluster=true").connect(Duration.ofHours(1));
        Session byClient = Redis.using(client).connect(Duration.ofHours(1))) {
      put(byUrl, A, "before");
      List<RecordingListener> listeners =
          List.of(RecordingListener.from(byUrl), RecordingListener.from(byClient));
      until("the write is replicated", () -> replica.ask(jedis -> jedis.dbSize()) > 0);

      switch (cause) {
        case CRASH -> primary.kill();
        case FREEZE -> primary.freeze();
        case COMMAND -> replica.ask(Jedis::clusterFailover);
      }
      listeners.forEach(heard -> heard.await(RecordingListener.LOST));
      listeners.forEach(heard -> heard.await(RecordingListener.RESET));
      onceAvailable(() -> put(byClient, B, "after"));
      listeners.forEach(heard -> heard.await(B));
      assertEquals(List.of("before", "after"), List.of(text(byUrl, A), text(byUrl, B)));
      assertEquals(2, (long) replica.ask(jedis -> jedis.zcard("cachette:{default}:ids")));
    }
  }
}
