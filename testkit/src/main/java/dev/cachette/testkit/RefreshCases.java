package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refresher;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Refresh, with an issuer that the test answers for. */
abstract class RefreshCases extends StorageCases {
  /** What each call of the loader was given. */
  private final BlockingQueue<String> asked = new LinkedBlockingQueue<>();

  private final BlockingQueue<Callable<Loaded<String>>> answers = new LinkedBlockingQueue<>();

  RefreshCases(Supplier<Backend> backends) {
    super(backends);
  }

  private Refresher.Builder<String> settings(Storage target) {
    return Refresher.builder(
        target,
        TOKEN,
        previous -> {
          asked.add(previous.orElse("-"));
          return Await.next(answers).call();
        });
  }

  private Refresher<String> onDemand(Storage target) {
    return settings(target).ahead(0).start();
  }

  private void answer(String token) {
    answers.add(() -> Loaded.of(token, HOUR));
  }

  private void failOnce() {
    answers.add(
        () -> {
          throw new IOException("hunter2");
        });
  }

  /**
   * Starts a refresh of an expired token, and returns once the loader is waiting for its answer.
   */
  private Future<Optional<String>> inFlight(Refresher<String> refresher) {
    refresher.set("old", HOUR);
    clock.advance(HOUR);
    Future<Optional<String>> result = Await.inThread(refresher::get);
    assertEquals("old", Await.next(asked));
    return result;
  }

  @Test
  void manyCallersOfManyVaultsShareOneLoadForEachExpiryOrRejection() {
    List<Refresher<String>> fleet =
        List.of(onDemand(storage), onDemand(elsewhere()), onDemand(storage));
    answer("a");
    Await.together(9, n -> assertEquals(Optional.of("a"), fleet.get(n % 3).get()));
    assertEquals(Optional.of(HOUR), elsewhere().timeLeft(TOKEN));
    clock.advance(Duration.ofDays(40));
    vault.maintenance().purge();
    assertEquals(Optional.empty(), storage.get(TOKEN));
    answer("b");
    Await.together(9, n -> assertEquals(Optional.of("b"), fleet.get(n % 3).get()));
    answer("c");
    Await.together(9, n -> assertEquals(Optional.of("c"), fleet.get(n % 3).refresh("b")));
    assertEquals(List.of("-", "a", "b"), List.copyOf(asked));
    assertEquals(1, recordIds().size());
  }

  @Test
  void rejectedValueIsNotServedAgainThoughTheNoticeOfItsReplacementIsLate() {
    faults.dropNotices();
    Refresher<String> refresher = onDemand(storage);
    refresher.set("old", HOUR);
    assertEquals(Optional.of("old"), refresher.get());
    elsewhere().set(TOKEN, "new");
    assertEquals(Optional.of("new"), refresher.refresh("old"));
    assertEquals(Optional.of("new"), refresher.get());
  }

  @Test
  void signOutDuringARefreshStands() {
    Future<Optional<String>> result = inFlight(onDemand(storage));
    elsewhere().remove(TOKEN);
    answer("new");
    assertEquals(Optional.empty(), Await.result(result));
    assertEquals(List.of(), recordIds());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void removalOfAnAbsentItemCancelsItsFirstLoad(boolean byClearing) {
    Future<Optional<String>> result = Await.inThread(onDemand(storage)::get);
    assertEquals("-", Await.next(asked));
    if (byClearing) {
      storage.clear();
    } else {
      assertFalse(storage.remove(TOKEN));
    }
    answer("new");
    assertEquals(Optional.empty(), Await.result(result));
    assertEquals(List.of(), recordIds());
  }

  @Test
  void usersWriteDuringARefreshStands() {
    Future<Optional<String>> result = inFlight(onDemand(storage));
    elsewhere().set(TOKEN, "mine");
    answer("new");
    assertEquals(Optional.of("mine"), Await.result(result));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void answerIsStoredThoughTheRecordWasResealedOrPurged(boolean purged) {
    Future<Optional<String>> result =
        inFlight(settings(storage).ahead(0).keepExpiredFor(Duration.ofSeconds(1)).start());
    if (purged) {
      clock.advance(Duration.ofMinutes(2));
      vault.maintenance().purge();
      assertEquals(1, recordIds().size(), "only the lease is left");
    } else {
      reopen().keys().rotate();
    }
    answer("new");
    assertEquals(Optional.of("new"), Await.result(result));
    assertEquals(Optional.of("new"), elsewhere().get(TOKEN));
  }

  @Test
  void answerWaitsOutAnOutage() {
    Future<Optional<String>> result = inFlight(onDemand(storage));
    faults.goDown();
    answer("new");
    assertInstanceOf(BackendUnavailableException.class, Await.next(failures));
    faults.heal();
    assertEquals(Optional.of("new"), Await.result(result));
    assertTrue(asked.isEmpty());
  }

  @Test
  void valueIsRenewedAheadAndServedThroughFailures() {
    storage.set(TOKEN, "old", HOUR);
    Refresher<String> refresher =
        settings(storage).backoff(Duration.ofMillis(1), Duration.ofMillis(2)).start();
    clock.advance(Duration.ofMinutes(53));
    for (int failed = 0; failed < 2; failed++) {
      assertEquals("old", Await.next(asked));
      assertEquals(Optional.of("old"), refresher.get());
      failOnce();
      assertInstanceOf(RefreshFailedException.class, Await.next(failures));
    }
    answer("new");
    Await.until("renewal resumes", () -> refresher.get().equals(Optional.of("new")));
  }

  @Test
  void failureBacksOffTheWholeFleetAndTheExpiredValueIsNeverServed() {
    Refresher<String> here = settings(storage).ahead(0).backoff(HOUR, HOUR.multipliedBy(9)).start();
    Refresher<String> there =
        settings(elsewhere()).ahead(0).backoff(HOUR, HOUR.multipliedBy(9)).start();
    Future<Optional<String>> result = inFlight(here);
    failOnce();
    RefreshFailedException failure =
        assertThrows(RefreshFailedException.class, () -> Await.result(result));
    assertInstanceOf(IOException.class, failure.loaderFailure().orElseThrow());
    assertTrue(failure.getCause() == null && !failure.toString().contains("hunter2"));
    assertThrows(RefreshFailedException.class, there::get);
    clock.advance(HOUR);
    failOnce();
    assertThrows(RefreshFailedException.class, there::get);
    clock.advance(HOUR);
    assertThrows(RefreshFailedException.class, here::get, "the wait has doubled");
    assertEquals(List.of("old"), List.copyOf(asked));
    clock.advance(HOUR);
    answer("new");
    assertEquals(Optional.of("new"), here.get());
  }

  @Test
  void loaderWithNoValueRemovesThePreviousOne() {
    Future<Optional<String>> result = inFlight(onDemand(storage));
    answers.add(Loaded::none);
    assertEquals(Optional.empty(), Await.result(result));
    assertEquals(List.of(), recordIds());
  }
}
