package dev.cachette.refresh;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.error.LimitExceededException;
import dev.cachette.support.OwnLocker;
import dev.cachette.support.Stacks;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** The ways in which a refresh token could be lost, used twice, or outlive a sign-out. */
class RefreshRacesTest extends MemoryVaultCases {
  private final BlockingQueue<String> asked = new LinkedBlockingQueue<>();
  private final CountDownLatch answer = new CountDownLatch(1);

  private Storage storage() {
    return reopen().namespace("main");
  }

  private Loaded<String> next(Optional<String> previous) {
    asked.add(previous.orElse("-"));
    return Loaded.of(previous.orElse("") + "+", HOUR);
  }

  /** Answers when the test says so, and ignores an interrupt, as a blocking socket does. */
  private Loaded<String> deaf(Optional<String> previous) {
    assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
    Loaded<String> loaded = next(previous);
    Await.open(answer);
    return loaded;
  }

  @Test
  void loaderThatOverrunsItsTimeoutKeepsOthersFromUsingItsToken() {
    Refresher<String> slow =
        Refresher.builder(storage(), TOKEN, this::deaf)
            .loadTimeout(Duration.ofMillis(1))
            .backoff(Duration.ofMillis(1), Duration.ofMillis(1))
            .lease(HOUR)
            .start();
    slow.set("old", HOUR);
    Future<Optional<String>> result = Await.inThread(() -> slow.refresh("old"));
    assertEquals("old", Await.next(asked));
    clock.advance(Duration.ofMinutes(1));
    Refresher<String> rival = Refresher.of(storage(), TOKEN, this::next);
    Future<Optional<String>> shared = Await.inThread(() -> rival.refresh("old"));
    Await.until("the rival could have loaded", Deadline.after(Duration.ofMillis(300))::passed);
    answer.countDown();
    assertEquals(Optional.of("old+"), Await.result(result));
    assertEquals(Optional.of("old+"), Await.result(shared));
    assertEquals(List.of(), List.copyOf(asked));
  }

  @Test
  void lateAnswerToAFirstLoadIsStored() {
    Storage storage = storage();
    Refresher<String> refresher =
        Refresher.builder(storage, TOKEN, this::deaf)
            .loadTimeout(Duration.ofMillis(1))
            .lease(Duration.ofMillis(100))
            .start();
    assertThrows(RefreshFailedException.class, refresher::get);
    answer.countDown();
    Await.until("it is stored", () -> storage.contains(TOKEN));
    assertEquals(1, recordIds().size());
  }

  @Test
  void answerWaitsForRoomInAQuota() {
    Storage storage = storage().withQuota(Quota.NONE.maxWrites(1, Duration.ofMinutes(1)));
    Refresher<String> refresher = Refresher.of(storage, TOKEN, this::next);
    refresher.set("old", HOUR);
    Future<Optional<String>> result = Await.inThread(() -> refresher.refresh("old"));
    assertInstanceOf(LimitExceededException.class, Await.next(failures));
    clock.advance(Duration.ofMinutes(1));
    assertEquals(Optional.of("old+"), Await.result(result));
    assertEquals(List.of("old"), List.copyOf(asked));
  }

  @Test
  void answerThatNeverFitsIsGivenUpWhenItExpires() {
    Storage storage = storage().withQuota(Quota.NONE.maxBytes(1));
    Future<Optional<String>> result = Await.inThread(Refresher.of(storage, TOKEN, this::next)::get);
    assertInstanceOf(LimitExceededException.class, Await.next(failures));
    clock.advance(HOUR);
    assertThrows(LimitExceededException.class, () -> Await.result(result));
  }

  @Test
  void answerIsStoredThoughItsLeaseWasDamaged() {
    Storage storage = storage();
    storage.set(TOKEN, "old");
    RecordId item = recordIds().get(0);
    Loader<String> loader =
        previous -> {
          recordIds().stream().filter(id -> !id.equals(item)).forEach(faults::damage);
          return next(previous);
        };
    assertEquals(Optional.of("old+"), Refresher.of(storage, TOKEN, loader).refresh("old"));
  }

  @Test
  void interruptedThreadThatClosesStillWaitsForTheAnswer() {
    Vault vault = reopen();
    Thread closer = Thread.currentThread();
    Refresher<String> refresher =
        Refresher.of(
            vault.namespace("main"),
            TOKEN,
            previous -> {
              Loaded<String> loaded = next(previous);
              Await.open(answer);
              Await.until("closing waits", () -> Stacks.isIn(closer, "outlast"));
              return loaded;
            });
    refresher.set("old", HOUR);
    clock.advance(HOUR);
    assertEquals("old", Await.next(asked));
    answer.countDown();
    closer.interrupt();
    try (vault) {
      refresher.close();
    } finally {
      assertTrue(Thread.interrupted());
    }
    assertEquals(Optional.of("old+"), storage().get(TOKEN));
  }

  @Test
  void loaderCanCloseItsRefresherButCannotWaitForItself() {
    AtomicReference<Refresher<String>> refresher = new AtomicReference<>();
    Loader<String> loader =
        previous -> {
          assertThrows(IllegalStateException.class, refresher.get()::get);
          refresher.get().close();
          return next(previous);
        };
    refresher.set(Refresher.of(storage(), TOKEN, loader));
    assertEquals(Optional.of("+"), refresher.get().get());
  }

  @Test
  void callerWhoJoinsALoadAfterASignOutIsNotGivenItsToken() {
    Storage storage = storage();
    OwnLocker locker = new OwnLocker();
    locker.permits.release();
    locker.onRelease = () -> Await.open(answer);
    Refresher<String> refresher =
        Refresher.builder(storage, TOKEN, this::next).locker(locker).start();
    Future<?> unused = Await.inThread(refresher::get);
    Await.until("the answer is stored", () -> storage.contains(TOKEN));
    storage.remove(TOKEN);
    Thread caller = Thread.currentThread();
    Future<?> release =
        Await.inThread(
            () -> {
              Await.until("it has joined", () -> Stacks.isIn(caller, "result"));
              answer.countDown();
              return true;
            });
    assertEquals(Optional.empty(), refresher.get());
    Await.result(release);
  }

  @Test
  void valueThatArrivesExpiredIsNotRenewedInALoop() {
    Storage storage = storage();
    Refresher.of(
            storage,
            TOKEN,
            previous -> {
              clock.advance(HOUR);
              return next(previous);
            })
        .set("old", HOUR);
    clock.advance(HOUR);
    assertEquals("old", Await.next(asked));
    Await.until("the lease is released", () -> recordIds().size() == 1);
    Await.until("some alarms could have rung", Deadline.after(Duration.ofMillis(400))::passed);
    assertEquals(List.of(), List.copyOf(asked));
    clock.advance(Duration.ofSeconds(30));
    assertEquals("old+", Await.next(asked));
  }

  @Test
  void equalValueWithAShorterLifeIsRenewedAhead() {
    Storage storage = storage();
    storage.set(TOKEN, "same", Duration.ofDays(9));
    Refresher.of(storage, TOKEN, this::next);
    storage.set(TOKEN, "same", HOUR);
    clock.advance(Duration.ofMinutes(59));
    assertEquals("same", Await.next(asked));
  }

  @Test
  void loaderMayWipeTheArrayThatItAnsweredWith() {
    Loader<char[]> loader =
        previous -> {
          char[] secret = {'a'};
          try {
            return Loaded.of(secret, HOUR);
          } finally {
            secret[0] = 0;
          }
        };
    assertArrayEquals(
        new char[] {'a'},
        Refresher.of(storage(), Item.of("token", char[].class), loader).get().orElseThrow());
  }
}
