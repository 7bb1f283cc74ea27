package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.failsWhenInterrupted;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.text;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.scenarios.BackendSteps;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A rival holds a lock in a transaction of its own, as a slow writer would. */
class AdvisoryLocksTest {
  private final PostgresServer server = PostgresServer.shared();
  private final String vault = UUID.randomUUID().toString();
  private final Session session = Postgres.at(server.url()).vault(vault).connect(PATIENCE);
  private Connection rival;

  @BeforeEach
  void connect() throws SQLException {
    rival = server.dataSource().getConnection();
    rival.setAutoCommit(false);
    put(session, A, "old");
  }

  @AfterEach
  void disconnect() throws SQLException {
    rival.close();
    session.close();
  }

  private void lock(String mode, byte[] id) throws SQLException {
    TestSchema.first(
        rival, "SELECT pg_advisory_xact_lock%s(%d)".formatted(mode, AdvisoryLocks.key(vault, id)));
  }

  private void assertBlocked(Batch batch) {
    assertThrows(
        OperationTimeoutException.class, () -> session.commit(batch, Duration.ofSeconds(1)));
  }

  @Test
  void writeThatWaitsTooLongTimesOutAndNeverApplies() throws SQLException {
    lock("_shared", A.bytes());
    assertBlocked(putting(A, "new"));
    rival.commit();
    assertEquals("old", text(session, A));
  }

  @Test
  void writeThatIsInterruptedWhileItWaitsNeverApplies() throws SQLException {
    lock("", A.bytes());
    failsWhenInterrupted(
        OperationInterruptedException.class,
        () -> server.sql("SELECT count(*) FROM pg_locks WHERE NOT granted").equals("1"),
        () -> put(session, A, "new"));
    rival.commit();
    assertEquals("old", text(session, A));
  }

  @Test
  void writeThatTheServerCancelsTimesOutAndNeverApplies() throws SQLException {
    lock("", A.bytes());
    try (Session limited =
        Postgres.at(server.url() + "?options=-c%20statement_timeout=150")
            .vault(vault)
            .connect(PATIENCE)) {
      fails(OperationTimeoutException.class, "statement timeout", () -> put(limited, A, "new"));
    }
    rival.commit();
    assertEquals("old", text(session, A));
  }

  @Test
  void checksShareALockAndWaitForAWriter() throws SQLException {
    Batch batch = new Batch(List.of(new Batch.Check(B, null)), putting(A, "new").puts(), List.of());
    lock("_shared", B.bytes());
    assertTrue(session.commit(batch, PATIENCE));
    lock("", B.bytes());
    assertBlocked(batch);
  }

  @Test
  void largeWriteWaitsForEverySmallOne() throws SQLException {
    lock("_shared", new byte[0]);
    put(session, B, "small");
    assertBlocked(
        new Batch(
            List.of(), List.of(), IntStream.range(0, 17).mapToObj(BackendSteps::id).toList()));
  }

  @Test
  void keysAreTakenInOneOrderHoweverTheBatchIsWritten() {
    List<RecordId> ids = IntStream.range(0, 6).mapToObj(BackendSteps::id).toList();
    AdvisoryLocks one = AdvisoryLocks.of(vault, ids.subList(0, 3), ids.subList(3, 6));
    AdvisoryLocks other = AdvisoryLocks.of(vault, ids.subList(3, 6), ids.subList(0, 3));
    assertArrayEquals(one.keys(), other.keys());
  }
}
