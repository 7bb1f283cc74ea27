package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.testkit.FaultyBackend.Call;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Atomicity under races, timeouts, interrupts and lost answers. */
abstract class TransactionCases extends StorageCases {
  TransactionCases(Supplier<Backend> backends) {
    super(backends);
  }

  private static int increment(Storage storage) {
    return storage.update(COUNT, n -> n.orElse(0) + 1);
  }

  @Test
  void transactionSeesItsOwnWritesAndNobodyElseDoesUntilItCommits() {
    Storage other = elsewhere();
    storage.set(OTHER, "old");
    String seen =
        storage.transactAndGet(
            tx -> {
              tx.set(TOKEN, "new");
              assertTrue(tx.remove(OTHER));
              assertFalse(tx.contains(OTHER));
              assertEquals(Set.of("other"), other.names());
              return tx.update(TOKEN, token -> token.orElseThrow() + "er");
            });
    assertEquals("newer", seen);
    assertEquals(Set.of("token"), other.names());
  }

  @Test
  void bodyThatThrowsWritesNothing() {
    assertThrows(
        ArithmeticException.class,
        () ->
            storage.transact(
                tx -> {
                  tx.set(TOKEN, "a");
                  throw new ArithmeticException();
                }));
    assertEquals(List.of(), recordIds());
  }

  @Test
  void transactionCannotBeUsedAfterItEnds() {
    Items escaped = storage.transactAndGet(tx -> tx);
    assertThrows(IllegalStateException.class, () -> escaped.set(TOKEN, "late"));
  }

  @Test
  void updatesFromManyThreadsAndVaultsAllCount() {
    List<Storage> views = List.of(storage, elsewhere());
    Await.together(
        6, thread -> IntStream.range(0, 10).forEach(i -> increment(views.get(thread % 2))));
    assertEquals(Optional.of(60), views.get(1).get(COUNT));
  }

  @Test
  void writersOfDifferentItemsAllSurvive() {
    List<Storage> views = List.of(storage, elsewhere());
    Await.together(
        4,
        thread ->
            IntStream.range(0, 5)
                .forEach(
                    i -> views.get(thread % 2).set(Item.of(thread + "-" + i, Integer.class), i)));
    assertEquals(20, storage.names().size());
  }

  @Test
  void twoSlowUpdatesThatOverlapBothApply() {
    List<Storage> views = List.of(storage, elsewhere());
    CountDownLatch bothHaveRead = new CountDownLatch(2);
    Await.together(
        2,
        thread ->
            views
                .get(thread)
                .update(
                    COUNT,
                    n -> {
                      bothHaveRead.countDown();
                      Await.open(bothHaveRead);
                      return n.orElse(0) + 1;
                    }));
    assertEquals(Optional.of(2), views.get(1).get(COUNT));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void bodyThatOnlyReadsOrThrowsRunsAgainIfItsReadsWereTorn(boolean throwing) {
    Storage other = elsewhere();
    faults.afterNext(
        Call.READ,
        () ->
            other.transact(
                tx -> {
                  tx.set(TOKEN, "new");
                  tx.set(OTHER, "new");
                }));
    List<Optional<String>> pair =
        storage.transactAndGet(
            tx -> {
              List<Optional<String>> read = List.of(tx.get(TOKEN), tx.get(OTHER));
              if (throwing && read.get(0).isEmpty()) {
                throw new IllegalStateException("torn");
              }
              return read;
            });
    assertEquals(List.of(Optional.of("new"), Optional.of("new")), pair);
  }

  @Test
  void manyItemsAreReadAsOfOneMoment() {
    storage.set(TOKEN, "old");
    Storage other = elsewhere();
    faults.afterNext(Call.READ, () -> other.set(TOKEN, "new"));
    Snapshot read = storage.getAll(List.of(TOKEN, OTHER));
    assertEquals(Set.of("token"), read.names());
    assertEquals(Optional.of("new"), read.get(TOKEN));
  }

  @Test
  void transactionDoesNotTrustTheCache() {
    storage.set(COUNT, 1);
    assertEquals(Optional.of(1), storage.get(COUNT));
    faults.dropNotices();
    elsewhere().set(COUNT, 10);
    assertEquals(11, increment(storage));
    assertEquals(Optional.of(11), storage.get(COUNT));
  }

  @Test
  void updateThatOutlastsItsTimeoutWritesNothing() {
    Duration timeout = Duration.ofMillis(20);
    assertThrows(
        OperationTimeoutException.class,
        () ->
            storage
                .withTimeout(timeout)
                .update(
                    COUNT,
                    n -> {
                      long start = System.nanoTime();
                      Await.until("the time is up", () -> Await.passed(start, timeout));
                      return 1;
                    }));
    assertEquals(List.of(), recordIds());
  }

  @Test
  void interruptStopsOneCallAndLeavesTheFlagSet() {
    assertThrows(
        OperationInterruptedException.class,
        () ->
            storage.update(
                COUNT,
                n -> {
                  Thread.currentThread().interrupt();
                  return 5;
                }));
    assertTrue(Thread.interrupted());
    assertEquals(1, increment(storage));
  }

  @Test
  void lostAnswerIsSettledByFindingTheWrite() {
    faults.loseAnswerAfter(1);
    assertEquals(1, increment(storage));
    assertEquals(Optional.of(1), storage.get(COUNT));
  }

  @Test
  void lostAnswerThatCannotBeSettledIsNeverRepeated() {
    Storage other = elsewhere();
    faults.afterNext(
        Call.COMMIT,
        () -> {
          increment(other);
          throw new OutcomeUnknownException("lost");
        });
    assertThrows(OutcomeUnknownException.class, () -> increment(storage));
    assertEquals(Optional.of(2), storage.get(COUNT));
  }

  @Test
  void writeThatARotationOvertakesIsSealedAgain() {
    Vault other = reopen();
    faults.beforeNext(Call.COMMIT, other.keys()::rotate);
    storage.set(TOKEN, "a");
    assertEquals(Optional.of("a"), elsewhere().get(TOKEN));
  }

  @Test
  void readThatARotationOvertakesIsNotDamage() {
    storage.set(TOKEN, "a");
    Vault other = reopen();
    other.keys().rotate();
    faults.afterNext(Call.READ, other.keys()::rotate);
    assertEquals(Optional.of("a"), storage.get(TOKEN));
  }
}
