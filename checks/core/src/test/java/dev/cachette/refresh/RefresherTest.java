package dev.cachette.refresh;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.support.OwnLocker;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** What a refresher does whatever its backend. */
class RefresherTest extends MemoryVaultCases {
  private static final Loader<String> NEXT = previous -> Loaded.of(previous.orElse("") + "+", HOUR);

  private Storage storage() {
    return reopen().namespace("main");
  }

  @Test
  void usersLockerDecidesWhoLoadsAndLearnsNoName() {
    OwnLocker locker = new OwnLocker();
    Future<Optional<String>> result =
        Await.inThread(Refresher.builder(storage(), TOKEN, NEXT).locker(locker).start()::get);
    assertTrue(Await.next(locker.names).matches("refresh/[0-9a-f]{64}"));
    assertFalse(result.isDone());
    locker.permits.release();
    assertEquals(Optional.of("+"), Await.result(result));
    assertEquals(1, locker.released.get());
  }

  @Test
  void loaderPastItsTimeoutIsInterruptedAndItsLateAnswerIsStillStored() {
    Storage storage = storage();
    CountDownLatch failed = new CountDownLatch(1);
    Refresher<String> refresher =
        Refresher.builder(
                storage,
                TOKEN,
                previous -> {
                  assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
                  Await.open(failed);
                  return Loaded.of("late", HOUR);
                })
            .loadTimeout(Duration.ofMillis(20))
            .lease(Duration.ofMillis(100))
            .start();
    refresher.set("old", HOUR);
    assertThrows(RefreshFailedException.class, () -> refresher.refresh("old"));
    failed.countDown();
    Await.until("it is stored", () -> storage.get(TOKEN).equals(Optional.of("late")));
  }

  @Test
  void closingTheVaultWaitsForALoadAndStoresIt() {
    Vault vault = reopen();
    CountDownLatch loading = new CountDownLatch(1);
    AtomicReference<Refresher<String>> refresher = new AtomicReference<>();
    refresher.set(
        Refresher.of(
            vault.namespace("main"),
            TOKEN,
            previous -> {
              loading.countDown();
              Await.until("closing has begun", () -> isClosed(refresher.get()));
              return Loaded.of("new", HOUR);
            }));
    refresher.get().set("old", HOUR);
    clock.advance(Duration.ofMinutes(59));
    Await.open(loading);
    vault.close();
    assertEquals(Optional.of("new"), storage().get(TOKEN));
    assertEquals(1, recordIds().size());
  }

  private static boolean isClosed(Refresher<String> refresher) {
    try {
      return refresher.get().isEmpty();
    } catch (IllegalStateException e) {
      return true;
    }
  }

  @Test
  void valueThatExpiresWhileLoadingIsNeverReturned() {
    AtomicInteger sleeps = new AtomicInteger(1);
    Refresher<String> refresher =
        Refresher.builder(
                storage(),
                TOKEN,
                previous -> {
                  clock.advance(sleeps.getAndDecrement() > 0 ? HOUR : Duration.ZERO);
                  return NEXT.load(previous);
                })
            .ahead(0)
            .start();
    assertEquals(Optional.of("++"), refresher.get());
    sleeps.set(99);
    assertThrows(RefreshFailedException.class, () -> refresher.refresh("++"));
  }

  @Test
  void valueFromAPlainSetOrUpdateIsKeptForTheLoaderOnceARefresherHasSeenIt() {
    Vault vault = reopen();
    Storage storage = vault.namespace("main");
    storage.set(TOKEN, "a", HOUR);
    Refresher.of(storage, TOKEN, NEXT).close();
    storage.update(TOKEN, old -> "b");
    clock.advance(Duration.ofDays(400));
    vault.maintenance().purge();
    assertEquals(Optional.of("b+"), Refresher.of(storage, TOKEN, NEXT).get());
  }

  @Test
  void deadHoldersRefreshIsTakenOver() {
    CountDownLatch loading = new CountDownLatch(1);
    CountDownLatch end = new CountDownLatch(1);
    Refresher<String> dying =
        Refresher.builder(
                open(builder(faults)).namespace("main"),
                TOKEN,
                previous -> {
                  loading.countDown();
                  Await.open(end);
                  return Loaded.of("late", HOUR);
                })
            .lease(Duration.ofMillis(200))
            .start();
    Future<Optional<String>> late = Await.inThread(dying::get);
    Await.open(loading);
    faults.goDown();
    assertEquals(Optional.of("+"), Refresher.of(storage(), TOKEN, NEXT).get());
    faults.heal();
    end.countDown();
    assertEquals(Optional.of("+"), Await.result(late));
  }

  @Test
  void readOnlyViewServesWhatIsStoredAndCannotLoad() {
    Storage storage = storage();
    storage.set(TOKEN, "a", HOUR);
    Refresher<String> refresher = Refresher.of(storage.readOnly(), TOKEN, NEXT);
    assertEquals(Optional.of("a"), refresher.get());
    assertThrows(ReadOnlyException.class, () -> refresher.refresh("a"));
  }

  @Test
  void badSettingsAreRefused() {
    assertThrows(
        IllegalArgumentException.class, () -> Refresher.of(storage(), TOKEN.withDefault(""), NEXT));
    for (double part : new double[] {-0.1, 1, Double.NaN}) {
      assertThrows(
          IllegalArgumentException.class,
          () -> Refresher.builder(storage(), TOKEN, NEXT).ahead(part));
    }
  }
}
