package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.live.AsyncStorage;
import dev.cachette.live.LiveValue;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Listeners, executors and functions that block, throw, refuse or close the vault. */
class CallbacksTest extends MemoryVaultCases {
  private final BlockingQueue<String> told = new LinkedBlockingQueue<>();
  private final CountDownLatch release = new CountDownLatch(1);

  private Flow.Subscriber<Object> subscriber(Runnable onSubscribe, Runnable onNext) {
    return new Flow.Subscriber<>() {
      @Override
      public void onSubscribe(Flow.Subscription subscription) {
        subscription.request(1);
        onSubscribe.run();
      }

      @Override
      public void onNext(Object element) {
        onNext.run();
      }

      @Override
      public void onError(Throwable failure) {
        told.add("error");
      }

      @Override
      public void onComplete() {
        told.add("complete");
      }
    };
  }

  @Test
  void blockedSubscriberDoesNotHoldUpClosing() {
    Vault vault = reopen();
    Runnable block =
        () -> {
          told.add("blocked");
          assertThrows(InterruptedException.class, release::await);
        };
    vault.namespace("a").values(TOKEN).subscribe(subscriber(() -> {}, block));
    assertEquals("blocked", Await.next(told));
    Future<?> unused = Await.inThread(Executors.callable(vault::close));
    assertEquals("complete", Await.next(told));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void subscriberThatClosesTheVaultIsCompletedAfterItReturns(boolean atOnce) {
    Vault vault = reopen();
    Runnable close =
        () -> {
          vault.close();
          told.add("returned");
        };
    vault.namespace("a").values(TOKEN).subscribe(subscriber(atOnce ? close : () -> {}, close));
    assertEquals(List.of("returned", "complete"), List.of(Await.next(told), Await.next(told)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void executorThatWasFullIsAskedAgain(boolean live) {
    Storage storage = reopen().namespace("a");
    AtomicBoolean full = new AtomicBoolean(true);
    Executor executor =
        task -> {
          if (full.getAndSet(false)) {
            throw new RejectedExecutionException();
          }
          task.run();
        };
    if (live) {
      LiveValue.of(storage, TOKEN).subscribe(executor, value -> value.ifPresent(told::add));
    } else {
      storage.watch(TOKEN, executor, change -> change.newValue().ifPresent(told::add));
    }
    storage.set(TOKEN, "a");
    assertInstanceOf(RejectedExecutionException.class, Await.next(failures));
    assertEquals("a", Await.next(told));
  }

  /** Not in the contract: a server may count as unavailable for a commit that has no time left. */
  @Test
  void updateThatAlwaysLosesTimesOutHavingWrittenNothing() {
    Storage hasty = reopen().namespace("a").withTimeout(Duration.ofMillis(50));
    Storage other = reopen().namespace("a");
    assertThrows(
        OperationTimeoutException.class,
        () ->
            hasty.update(
                COUNT,
                n -> {
                  other.set(COUNT, 1);
                  return -1;
                }));
    assertNotEquals(Optional.of(-1), other.get(COUNT));
  }

  @Test
  void errorInAnUpdateFailsItsFuture() {
    Storage storage = reopen().namespace("a");
    LiveValue<Integer> live = LiveValue.builder(storage, COUNT).debounce(HOUR).start();
    Await.result(live.ready());
    CompletableFuture<Void> edit =
        live.update(
            count -> {
              assertTrue(count.isEmpty());
              return 1;
            });
    storage.set(COUNT, 7);
    Future<?> unused = live.flush();
    Await.until("the edit has failed", edit::isCompletedExceptionally);
    assertEquals(Optional.of(7), live.get());
  }

  @Test
  void editsBehindASlowCommitShareOneWaitingThread() {
    Storage storage =
        reopen()
            .namespace("a")
            .withInterceptors(
                new Interceptor() {
                  @Override
                  public <T> void set(
                      Item<T> item, T value, Expiry expiry, BiConsumer<T, Expiry> next) {
                    told.add("writing");
                    Await.open(release);
                    next.accept(value, expiry);
                  }
                });
    LiveValue<Integer> live = LiveValue.of(storage, COUNT);
    List<Future<Void>> edits = new ArrayList<>(List.of(live.set(0)));
    assertEquals("writing", Await.next(told));
    for (int n = 1; n <= 50; n++) {
      edits.add(live.set(n));
      edits.add(live.flush());
    }
    Await.until("a second commit waits", () -> threadsInACommit() >= 2);
    assertEquals(2, threadsInACommit());
    release.countDown();
    edits.forEach(Await::result);
    assertEquals(Optional.of(50), storage.get(COUNT));
  }

  private static long threadsInACommit() {
    return Thread.getAllStackTraces().values().stream()
        .filter(
            stack ->
                Arrays.stream(stack)
                    .anyMatch(
                        at ->
                            at.getClassName().endsWith(".LiveBinding")
                                && at.getMethodName().equals("commit")))
        .count();
  }

  @Test
  void liveValueStopsShowingWhatExpiresInAnOutage() {
    Storage storage = open(builder(faults)).namespace("a");
    storage.set(TOKEN, "a", HOUR);
    LiveValue<String> live = LiveValue.of(storage, TOKEN);
    live.subscribe(value -> told.add(value.orElse("-")));
    assertEquals("a", Await.next(told));
    faults.goDown();
    clock.advance(HOUR);
    assertEquals("-", Await.next(told));
    assertThrows(BackendUnavailableException.class, live::get);
  }

  @Test
  void asynchronousCallCanCloseItsVault() {
    Vault vault = open(builder(backend).timeout(HOUR));
    CompletableFuture<Boolean> closed =
        AsyncStorage.of(vault.namespace("a"))
            .call(
                storage -> {
                  vault.close();
                  return true;
                });
    Await.until("it has closed", closed::isDone);
    assertTrue(Await.result(closed));
  }
}
