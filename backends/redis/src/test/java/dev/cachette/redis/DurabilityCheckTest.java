package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.until;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.scenarios.LogCapture;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.logging.Level;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DurabilityCheckTest {
  private static final String NO_CONFIG = "rename-command CONFIG \"\"";
  private static final String NO_INFO = "rename-command INFO \"\"";

  private static List<String> warnings(String... settings) {
    try (RedisServer server = RedisServer.start(settings);
        LogCapture logs = new LogCapture();
        Session session = Redis.at(server.url()).connect(PATIENCE)) {
      put(session, A, "value");
      server.restart();
      session.read(A);
      return logs.atLeast(Level.WARNING);
    }
  }

  private static void assertWarnsOnce(String words, String... settings) {
    List<String> warnings = warnings(settings);
    assertEquals(1, warnings.size(), warnings::toString);
    assertTrue(warnings.get(0).contains(words), warnings::toString);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", NO_CONFIG, NO_INFO})
  void serverThatEvictsAnyKeyIsRefusedUnlessThatIsAccepted(String restriction) {
    try (RedisServer server = RedisServer.start("maxmemory-policy allkeys-lru", restriction)) {
      refusal(Redis.at(server.url()), "allkeys-lru");
      useFully(Redis.at(server.url()).acceptingEviction());
      useFully(Redis.at(server.url() + "?eviction=accept"));
    }
  }

  @Test
  void soundServerDrawsNoWarning() {
    assertEquals(List.of(), warnings("maxmemory-policy volatile-lru", NO_CONFIG));
  }

  @Test
  void lackOfPersistenceIsWarnedOf() {
    assertWarnsOnce("no persistence", "appendonly no");
    assertWarnsOnce("no append-only file", "appendonly no", "save 60 1");
    assertWarnsOnce("no append-only file", "appendonly no", NO_CONFIG);
  }

  @Test
  void serverThatHidesItsSettingsIsUsedWithAWarning() {
    assertWarnsOnce("does not tell", NO_CONFIG, NO_INFO);
  }

  @Test
  void primaryThatBecomesAReplicaIsNeitherWrittenNorRead() {
    try (RedisServer server = RedisServer.start();
        Session writer = Redis.at(server.url()).connect(PATIENCE);
        Session reader = Redis.at(server.url()).connect(PATIENCE)) {
      put(writer, A, "old");
      assertEquals("old", text(reader, A));
      Deadline trusted = Deadline.after(Duration.ofSeconds(1));
      server.ask(jedis -> jedis.replicaof("127.0.0.1", Daemon.freePort()));
      fails(BackendUnavailableException.class, "replica", () -> put(writer, A, "new"));
      until("the reader checks the role again", trusted::passed);
      fails(BackendUnavailableException.class, "replica", () -> reader.read(A));
    }
  }

  @Test
  void warningCanBeEndedWhereItsFirstAdviceCannotBeFollowed() {
    assertWarnsOnce("persistence=accept", "appendonly no", NO_CONFIG);
    try (RedisServer server = RedisServer.start("appendonly no", NO_CONFIG);
        LogCapture logs = new LogCapture()) {
      useFully(Redis.at(server.url() + "?persistence=accept"));
      useFully(Redis.at(server.url()).acceptingPersistence());
      assertEquals(List.of(), logs.atLeast(Level.WARNING));
    }
  }
}
