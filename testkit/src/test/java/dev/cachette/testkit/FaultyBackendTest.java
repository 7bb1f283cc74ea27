package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.testkit.FaultyBackend.Call;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** With no fault on it is a sound backend, and each fault does what it says. */
class FaultyBackendTest extends BackendContract {
  private static final RecordId ID = BackendCases.A;

  private final FaultyBackend faults = FaultyBackend.over(Backend.memory());
  private final Backend.Session session = faults.connect(Await.PATIENCE);

  @Override
  protected Backend newBackend() {
    return FaultyBackend.over(Backend.memory());
  }

  private void put() {
    BackendCases.put(session, BackendCases.record(ID, 1));
  }

  @Test
  void failedCallHasNoEffectAndTheNextWorks() {
    faults.failAfter(1);
    assertEquals(Optional.empty(), session.read(ID));
    assertThrows(BackendUnavailableException.class, this::put);
    assertEquals(Optional.empty(), session.read(ID));
    assertEquals(3, faults.calls());
  }

  @Test
  void commitWhoseAnswerIsLostHasApplied() {
    faults.loseAnswerAfter(0);
    assertThrows(OutcomeUnknownException.class, this::put);
    assertTrue(session.read(ID).isPresent());
  }

  @Test
  void anotherThreadDoesNotUseUpAFault() {
    faults.failAfter(0);
    Await.together(1, thread -> put());
    assertThrows(BackendUnavailableException.class, this::put);
  }

  @Test
  void actionsRunOnceOnEitherSideOfTheirKindOfCall() {
    List<Integer> stored = new ArrayList<>();
    faults.beforeNext(Call.COMMIT, () -> stored.add(faults.records().size()));
    faults.afterNext(Call.COMMIT, () -> stored.add(faults.records().size()));
    assertEquals(Optional.empty(), session.read(ID));
    put();
    put();
    assertEquals(List.of(0, 1), stored);
  }

  @Test
  void outageIsAnnouncedAndDroppedNoticesAreNot() {
    List<String> heard = new ArrayList<>();
    session.subscribe(
        new Backend.Listener() {
          @Override
          public void changed(Collection<RecordId> ids) {
            heard.add("changed");
          }

          @Override
          public void lost() {
            heard.add("lost");
          }

          @Override
          public void reset() {
            heard.add("reset");
          }
        });
    faults.goDown();
    assertThrows(BackendUnavailableException.class, this::put);
    faults.heal();
    put();
    faults.dropNotices();
    put();
    faults.heal();
    assertEquals(List.of("lost", "reset", "changed", "reset"), heard);
  }

  @Test
  void delayedCallWaitsUntilItIsInterrupted() {
    faults.delay(Duration.ofDays(1));
    Thread.currentThread().interrupt();
    assertThrows(OperationInterruptedException.class, this::put);
    assertTrue(Thread.interrupted());
    assertEquals(List.of(), faults.records());
  }

  @Test
  void tamperingWorksDuringAnOutage() {
    put();
    faults.goDown();
    faults.damage(ID);
    assertArrayEquals(new byte[] {0, 0, 1, 1}, faults.records().get(0).bytes());
    faults.delete(ID);
    assertEquals(List.of(), faults.records());
  }
}
