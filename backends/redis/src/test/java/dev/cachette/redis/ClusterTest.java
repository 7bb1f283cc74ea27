package dev.cachette.redis;

import static dev.cachette.fixtures.RedisCluster.owner;
import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.BRIEF;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.inserting;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.record;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.fixtures.RedisCluster;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.scenarios.RecordingListener;
import dev.cachette.testkit.BackendContract;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.params.MigrateParams;

/** Three primaries. Each new vault falls on whichever its name hashes to. */
class ClusterTest extends BackendContract {
  private static final List<RedisServer> NODES = new ArrayList<>();

  @BeforeAll
  static void formCluster() {
    NODES.addAll(new RedisCluster().nodes());
  }

  @AfterAll
  static void stop() {
    NODES.forEach(RedisServer::close);
  }

  private static int slot(String vault) {
    return NODES.get(0).ask(jedis -> jedis.clusterKeySlot(vault)).intValue();
  }

  private static RedisClusterClient client(JedisClientConfig config) {
    return RedisClusterClient.builder()
        .nodes(Set.of(NODES.get(0).address()))
        .clientConfig(config)
        .build();
  }

  @Override
  protected Redis newBackend() {
    return Redis.at(NODES.get(0).newVaultUrl() + "&cluster=true");
  }

  @Test
  void vaultsWorkOnEveryNode() {
    List<String> vaults = List.of("b", "c", "a");
    assertEquals(List.of(0, 1, 2), vaults.stream().map(name -> owner(slot(name))).toList());
    try (RedisClusterClient client = client(Clients.CONFIG)) {
      vaults.forEach(name -> useFully(Redis.using(client).vault(name)));
    }
    refusal(Redis.at(NODES.get(0).url()).vault("a"), "cluster=true");
  }

  @Test
  void clientsOwnRetriesNeverRepeatACommit() throws IOException {
    RedisServer holder = NODES.get(owner(slot("once")));
    try (TcpProxy relay = new TcpProxy(holder);
        RedisClusterClient client =
            client(
                Clients.builder()
                    .hostAndPortMapper(
                        node ->
                            node.equals(holder.address())
                                ? new HostAndPort("127.0.0.1", relay.port())
                                : node)
                    .build());
        Session session = Redis.using(client).vault("once").connect(PATIENCE)) {
      put(session, B, "loads the script");
      relay.onRequest("marked", TcpProxy.Mode.CUT_ANSWERS);
      assertThrows(
          OutcomeUnknownException.class, () -> session.commit(inserting(A, "marked"), PATIENCE));
      assertEquals("marked", text(session, A));
    }
  }

  @Test
  void commitThatEmptiesAKeyAppliesWholeWhileItsSlotMoves() {
    int slot = slot("emptied");
    RedisServer from = NODES.get(owner(slot));
    String toId = NODES.get((owner(slot) + 1) % 3).ask(Jedis::clusterMyId);
    StoredRecord expiring = new StoredRecord(A, UUID.randomUUID(), new byte[1], 5);
    StoredRecord permanent = record(A, new byte[1]);
    StoredRecord other = new StoredRecord(B, UUID.randomUUID(), new byte[1], 5);
    try (Session session = newBackend().vault("emptied").connect(PATIENCE)) {
      assertTrue(session.commit(new Batch(List.of(), List.of(expiring), List.of()), PATIENCE));
      from.ask(jedis -> jedis.clusterSetSlotMigrating(slot, toId));

      assertTrue(
          session.commit(new Batch(List.of(), List.of(permanent, other), List.of()), PATIENCE));
      assertEquals(2, session.scan(RecordId.FIRST, RecordId.LAST, 9).size());
      assertTrue(session.commit(new Batch(List.of(), List.of(), List.of(B, A, id(3))), PATIENCE));
      assertEquals(List.of("absent", "absent"), List.of(text(session, A), text(session, B)));
    } finally {
      from.ask(jedis -> jedis.clusterSetSlotStable(slot));
    }
  }

  @Test
  void vaultIsNeverAbsentWhileItsSlotMovesAndIsFollowed() {
    int slot = slot("moving");
    RedisServer from = NODES.get(owner(slot));
    RedisServer to = NODES.get((owner(slot) + 1) % 3);
    String toId = to.ask(Jedis::clusterMyId);
    try (Session session = newBackend().vault("moving").connect(PATIENCE);
        Session hasty = newBackend().vault("moving").connect(BRIEF)) {
      put(session, A, "before");
      RecordingListener heard = RecordingListener.from(session);
      to.ask(jedis -> jedis.clusterSetSlotImporting(slot, from.ask(Jedis::clusterMyId)));
      from.ask(jedis -> jedis.clusterSetSlotMigrating(slot, toId));
      from.ask(
          jedis ->
              jedis.migrate(
                  "127.0.0.1",
                  to.port(),
                  0,
                  60_000,
                  new MigrateParams().auth(RedisServer.PASSWORD),
                  jedis.clusterGetKeysInSlot(slot, 99).toArray(String[]::new)));
      assertThrows(BackendUnavailableException.class, () -> hasty.read(A));
      assertThrows(BackendUnavailableException.class, () -> hasty.commit(putting(A, "no"), BRIEF));
      to.ask(jedis -> jedis.clusterSetSlotNode(slot, toId));
      NODES.forEach(node -> node.ask(jedis -> jedis.clusterSetSlotNode(slot, toId)));
      assertEquals("before", text(session, A));
      heard.await(RecordingListener.RESET);
      put(session, B, "after");
      heard.await(B);
    }
  }

  @Test
  void vaultsShareEachNodesConnectionsAndEachHearsItsOwnCommits() {
    List<Session> sessions =
        IntStream.range(0, 64)
            .mapToObj(n -> newBackend().vault("users-" + n).connect(PATIENCE))
            .toList();
    try {
      List<RecordingListener> listeners = sessions.stream().map(RecordingListener::from).toList();
      together(64, n -> put(sessions.get(n), id(n), "value"));
      together(64, n -> assertEquals(id(n), listeners.get(n).next()));
      for (RedisServer node : NODES) {
        assertEquals(
            1,
            node.ask(jedis -> jedis.clientList())
                .lines()
                .filter(line -> !line.contains(" sub=0 "))
                .count());
        assertTrue(node.ask(jedis -> jedis.keys("cachette:{users-*}:records")).size() >= 16);
      }
    } finally {
      sessions.forEach(Session::close);
    }
  }
}
