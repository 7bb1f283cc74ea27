package dev.cachette.scenarios;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.until;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.fixtures.Server;
import dev.cachette.timing.Deadline;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a backend does with a server that crashes, refuses it, or holds a great deal. */
public abstract class ServerScenarios {
  private static final Item<Integer> COUNT = Item.of("count", Integer.class);

  private final Server server;
  private final Function<String, Backend> at;

  /** The server is killed, and left running again. */
  protected ServerScenarios(Server server, Function<String, Backend> at) {
    this.server = server;
    this.at = at;
  }

  private Session connect() {
    return at.apply(server.newVaultUrl()).connect(PATIENCE);
  }

  @Test
  final void crashUnderLoadLosesNoAcknowledgedUpdateAndAppliesNoneTwice() {
    AtomicInteger acknowledged = new AtomicInteger();
    AtomicInteger unknown = new AtomicInteger();
    AtomicInteger refused = new AtomicInteger();
    AtomicInteger goal = new AtomicInteger(Integer.MAX_VALUE);
    try (Vault vault = Vault.create(at.apply(server.newVaultUrl()), RecoveryKey.generate())) {
      Storage storage = vault.namespace("load");
      Runnable update =
          () -> {
            try {
              storage.update(COUNT, count -> count.orElse(0) + 1);
              acknowledged.incrementAndGet();
            } catch (OutcomeUnknownException e) {
              unknown.incrementAndGet();
            } catch (BackendUnavailableException | OperationTimeoutException e) {
              refused.incrementAndGet();
              LockSupport.parkNanos(50_000_000);
            }
          };
      together(
          4,
          thread -> {
            if (thread == 0) {
              until("the load is on", () -> acknowledged.get() > 20);
              server.kill();
              until("a write is refused", () -> refused.get() > 0);
              server.restart();
              goal.set(acknowledged.get() + 20);
            }
            Deadline deadline = Deadline.after(PATIENCE.multipliedBy(2));
            while (acknowledged.get() < goal.get()) {
              assertFalse(deadline.passed(), "The updates did not resume");
              update.run();
            }
          });
      int count = storage.get(COUNT).orElseThrow();
      assertTrue(
          count >= acknowledged.get() && count <= acknowledged.get() + unknown.get(),
          count + " applied, " + acknowledged + " acknowledged, " + unknown + " unknown");
    }
  }

  @Test
  final void wrongPasswordIsNamedAndNeitherItNorTheRightOneIsShownOrLogged() {
    try (LogCapture logs = new LogCapture()) {
      Backend right = at.apply(server.newVaultUrl());
      useFully(right);
      Backend wrong = at.apply(server.url().replace("Secret", "Secret%2Fwrong"));
      String shown = refusal(wrong, "password") + wrong + right + logs.atLeast(Level.ALL);
      assertFalse(shown.contains("Secret"), shown);
    }
  }

  @Test
  final void commitTooLargeToListIsToldAsAResetAndCanBePurged() {
    try (Session session = connect()) {
      RecordingListener heard = RecordingListener.from(session);
      List<StoredRecord> due =
          IntStream.range(0, 1001)
              .mapToObj(i -> new StoredRecord(id(i), UUID.randomUUID(), new byte[1], i))
              .toList();
      assertTrue(session.commit(new Batch(List.of(), due, List.of()), PATIENCE));
      assertEquals(RecordingListener.RESET, heard.next());
      assertEquals(1000, session.purge(999));
    }
  }

  @Test
  final void serverTellsItsTime() {
    try (Session session = connect()) {
      Instant before = Instant.now().minusSeconds(1);
      Instant told = session.serverTime().orElseThrow();
      assertTrue(
          told.isAfter(before) && told.isBefore(Instant.now().plusSeconds(1)), told::toString);
    }
  }

  @Test
  final void pageEndsOnceItHoldsFourMebibytes() {
    try (Session session = connect()) {
      IntStream.range(0, 3).forEach(i -> put(session, id(i), "x".repeat(2 << 20)));
      assertEquals(2, session.scan(RecordId.FIRST, RecordId.LAST, 100).size());
    }
  }

  @Test
  final void listenerHearsOnlyOfItsOwnVault() {
    try (Session session = connect();
        Session neighbour = connect()) {
      RecordingListener heard = RecordingListener.from(session);
      put(neighbour, A, "theirs");
      put(session, B, "ours");
      assertEquals(B, heard.next());
    }
  }
}
