package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.documented;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.inserting;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.record;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.scenarios.RecordingListener;
import java.io.IOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;

/** Redis does not undo a script that fails, so a commit must fail before it changes anything. */
class ScriptsTest {
  private static final String KEY = "cachette:{default}:";

  private final RedisServer server = RedisServer.start();
  private final Session session = Redis.at(server.url()).connect(PATIENCE);
  private final Batch swap =
      new Batch(
          List.of(), List.of(new StoredRecord(B, new UUID(1, 2), new byte[] {7}, 258)), List.of(A));

  @BeforeEach
  void write() {
    put(session, A, "old");
  }

  @AfterEach
  void stop() {
    session.close();
    server.close();
  }

  private void assertUnchanged() {
    assertEquals(List.of("old", "absent"), List.of(text(session, A), text(session, B)));
  }

  private Backend asUser(String rules) {
    server.ask(jedis -> jedis.aclDelUser("app"));
    server.ask(jedis -> jedis.aclSetUser("app", rules.trim().split("\\s+")));
    return Redis.at("redis://app:change-me@" + server.address());
  }

  private static String documentedRules() throws IOException {
    return documented("redis.md", "text").replace("ACL SETUSER app", "");
  }

  @Test
  void forgottenScriptIsSentAgain() {
    server.ask(Jedis::scriptFlush);
    assertTrue(session.commit(inserting(B, "once"), PATIENCE));
  }

  @Test
  void fullServerRefusesAWholeCommitAndStillDeletes() {
    server.ask(jedis -> jedis.configSet("maxmemory", "1"));
    fails(BackendUnavailableException.class, "out of memory", () -> session.commit(swap, PATIENCE));
    assertUnchanged();
    assertTrue(session.commit(new Batch(List.of(), List.of(), List.of(A)), PATIENCE));
    assertEquals("absent", text(session, A));
  }

  @Test
  void commitThatFillsTheServerAppliesWhole() {
    server.ask(jedis -> jedis.configSet("maxmemory", "6mb"));
    List<StoredRecord> puts =
        IntStream.range(10, 50).mapToObj(i -> record(id(i), new byte[80_000])).toList();
    assertTrue(session.commit(new Batch(List.of(), puts, List.of()), PATIENCE));
    assertEquals(41, session.scan(RecordId.FIRST, RecordId.LAST, 99).size());
  }

  @Test
  void serverWithTooFewReplicasRefuses() {
    server.ask(jedis -> jedis.configSet("min-replicas-to-write", "1"));
    fails(
        BackendUnavailableException.class, "fewer replicas", () -> session.commit(swap, PATIENCE));
    assertUnchanged();
  }

  @Test
  void documentedRightsSuffice() throws IOException {
    useFully(asUser(documentedRules()));
  }

  @Test
  void userWhoLacksAnyOneRightChangesNothing() throws IOException {
    for (String lack : List.of("-hset", "-hdel", "-zadd", "-zrem", "-publish", "resetchannels")) {
      try (Session limited = asUser(documentedRules() + lack).connect(PATIENCE)) {
        fails(
            BackendUnavailableException.class,
            "lacks a right",
            () -> limited.commit(swap, PATIENCE));
      }
      assertUnchanged();
    }
  }

  @Test
  void userWhoMayNotSubscribeIsToldSo() throws IOException {
    try (Session limited = asUser(documentedRules() + "resetchannels").connect(PATIENCE)) {
      fails(
          BackendUnavailableException.class,
          "lacks a right",
          () -> RecordingListener.from(limited));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ids", "expiry"})
  void keyOfAnotherTypeIsDamageAndChangesNothing(String key) {
    server.ask(jedis -> jedis.set(KEY + key, "text"));
    assertThrows(DamagedException.class, () -> session.commit(swap, PATIENCE));
    assertUnchanged();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ids", "records"})
  void evictedKeyIsDamageAndNeverAnEmptyPage(String key) {
    server.ask(jedis -> jedis.del(KEY + key));
    assertThrows(DamagedException.class, () -> session.scan(RecordId.FIRST, RecordId.LAST, 9));
  }

  @Test
  void newerLayoutIsRefused() {
    server.ask(jedis -> jedis.hset(KEY + "records", "layout", "2"));
    assertThrows(NewerFormatException.class, () -> session.read(A));
    assertThrows(NewerFormatException.class, () -> session.commit(swap, PATIENCE));
    assertThrows(NewerFormatException.class, () -> session.purge(0));
  }

  @Test
  void malformedNoticeIsAReset() {
    RecordingListener heard = RecordingListener.from(session);
    server.ask(jedis -> jedis.publish(KEY + "changes", "noise"));
    assertEquals(RecordingListener.RESET, heard.next());
  }

  @Test
  void keysAreAsDocumented() {
    assertTrue(session.commit(swap, PATIENCE));
    HexFormat hex = HexFormat.of();
    Map<String, String> stored = new HashMap<>();
    server
        .ask(jedis -> jedis.hgetAll((KEY + "records").getBytes(UTF_8)))
        .forEach((field, value) -> stored.put(hex.formatHex(field), hex.formatHex(value)));
    String version = "00000000000000010000000000000002";
    assertEquals(
        Map.of("6c61796f7574", "31", "76" + B, version, "72" + B, version + "000000000000010207"),
        stored);
    assertEquals(0, score("ids"));
    assertEquals(258, score("expiry"));
  }

  private double score(String key) {
    return server.ask(jedis -> jedis.zscore((KEY + key).getBytes(UTF_8), B.bytes()));
  }
}
