package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.live.AsyncStorage;
import dev.cachette.live.LiveValue;
import dev.cachette.testkit.support.Await;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Live values and the asynchronous view. */
abstract class LiveCases extends StorageCases {
  private static final Item<Integer> VOLUME =
      COUNT.withDefault(5).validatedBy(n -> n >= 0, "must not be negative");

  private final BlockingQueue<Optional<Integer>> told = new LinkedBlockingQueue<>();

  LiveCases(Supplier<Backend> backends) {
    super(backends);
  }

  private LiveValue<Integer> debounced() {
    LiveValue<Integer> live = LiveValue.builder(storage, VOLUME).debounce(HOUR).start();
    Await.result(live.ready());
    return live;
  }

  @Test
  void subscriberGetsTheCurrentValueAndThenEveryonesChanges() {
    storage.set(VOLUME, 1);
    LiveValue<Integer> live = LiveValue.of(storage, VOLUME);
    live.subscribe(told::add);
    assertEquals(Optional.of(1), Await.next(told));
    Await.result(live.update(n -> n.orElseThrow() + 1));
    assertEquals(Optional.of(2), Await.next(told));
    assertEquals(Optional.of(2), storage.get(VOLUME));
    elsewhere().set(VOLUME, 3, HOUR);
    assertEquals(Optional.of(3), Await.next(told));
    clock.advance(HOUR);
    assertEquals(Optional.of(5), Await.next(told));
  }

  @Test
  void twoHandlesAgreeAndANewOneShowsTheCurrentValue() {
    LiveValue<Integer> one = LiveValue.of(storage, VOLUME);
    LiveValue<Integer> two = LiveValue.of(storage, VOLUME);
    for (int n = 0; n < 5; n++) {
      Await.result(one.set(n));
      assertEquals(Optional.of(n), two.get());
    }
    Await.result(two.reset());
    assertEquals(Optional.of(5), one.get());
    assertFalse(storage.contains(VOLUME));
    one.close();
    assertThrows(IllegalStateException.class, one::get);
    elsewhere().set(VOLUME, 9);
    assertEquals(Optional.of(9), LiveValue.of(storage, VOLUME).get());
  }

  @Test
  void valueThatIgnoresOutsideChangesStillExpiresAndReloads() {
    storage.set(VOLUME, 1, HOUR);
    LiveValue<Integer> live = LiveValue.builder(storage, VOLUME).ignoreOutsideChanges().start();
    Await.result(live.ready());
    storage.set(VOLUME, 2);
    assertEquals(Optional.of(1), live.get());
    clock.advance(HOUR);
    assertEquals(Optional.of(2), live.get());
    storage.set(VOLUME, 3);
    live.reload();
    assertEquals(Optional.of(3), live.get());
  }

  @Test
  void debouncedEditsShowAtOnceAndMergeWithOutsideWritesInOneCommit() {
    Storage once = storage.withQuota(Quota.NONE.maxWrites(1, HOUR));
    LiveValue<Integer> live = LiveValue.builder(once, VOLUME).debounce(HOUR).start();
    Await.result(live.ready());
    Future<Void> first = live.update(n -> n.orElseThrow() + 1);
    Future<Void> second = live.update(n -> n.orElseThrow() * 2);
    assertEquals(Optional.of(12), live.get());
    assertFalse(storage.contains(VOLUME) || first.isDone());
    storage.set(VOLUME, 10);
    assertEquals(Optional.of(22), live.get());
    Await.result(live.flush());
    Await.result(first);
    Await.result(second);
    assertEquals(Optional.of(22), storage.get(VOLUME));
    assertEquals(Optional.of(22), live.get());
  }

  @Test
  void closingTheValueOrItsVaultWritesWhatIsWaiting() {
    LiveValue<Integer> live = debounced();
    Future<Void> first = live.set(1);
    live.close();
    assertEquals(Optional.of(1), storage.get(VOLUME));
    Future<Void> second = debounced().set(2);
    vault.close();
    assertTrue(first.isDone() && second.isDone());
    assertEquals(Optional.of(2), elsewhere().get(VOLUME));
  }

  @Test
  void failedWriteIsReportedAndTheStoredValueShowsAgain() {
    LiveValue<Integer> live = debounced();
    assertThrows(InvalidValueException.class, () -> Await.result(live.set(-1)));
    live.subscribe(told::add);
    assertEquals(Optional.of(5), Await.next(told));
    Future<Void> edit = live.set(1);
    assertEquals(Optional.of(1), Await.next(told));
    faults.goDown();
    assertThrows(BackendUnavailableException.class, () -> Await.result(live.flush()));
    assertThrows(BackendUnavailableException.class, () -> Await.result(edit));
    assertInstanceOf(BackendUnavailableException.class, Await.next(failures));
    assertEquals(Optional.of(5), Await.next(told));
    Future<Void> last = live.set(2);
    assertThrows(BackendUnavailableException.class, live::close);
    assertTrue(last.isDone());
  }

  @Test
  void failedLoadIsNotTakenForTheDefault() {
    storage.set(VOLUME, 1);
    faults.goDown();
    LiveValue<Integer> live = LiveValue.of(storage, VOLUME);
    live.subscribe(told::add);
    assertThrows(BackendUnavailableException.class, () -> Await.result(live.ready()));
    assertThrows(BackendUnavailableException.class, live::get);
    faults.heal();
    assertEquals(Optional.of(1), live.get());
    assertEquals(Optional.of(1), Await.next(told));
  }

  @Test
  void asynchronousCallsRunInOrderAndFailThroughTheirFutures() {
    AsyncStorage async = AsyncStorage.of(storage);
    List<Future<?>> calls =
        List.of(
            async.set(OTHER, "a"),
            async.clear(),
            async.set(COUNT, 1, HOUR),
            async.update(COUNT, n -> n.orElseThrow() + 1),
            async.transact(items -> items.set(TOKEN, "b")));
    Future<Void> invalid = async.set(VOLUME, -1);
    assertTrue(Await.result(async.remove(TOKEN)));
    assertEquals(Optional.of(2), Await.result(async.get(COUNT)));
    assertEquals(Set.of("count"), Await.result(async.getAll()).names());
    assertEquals(Optional.of(HOUR), storage.timeLeft(COUNT));
    calls.forEach(Await::result);
    assertThrows(InvalidValueException.class, () -> Await.result(invalid));
  }

  @Test
  void cancellingDropsAWaitingCallAndInterruptsARunningOne() {
    AsyncStorage async = AsyncStorage.of(storage);
    CountDownLatch started = new CountDownLatch(1);
    Future<Integer> running =
        async.update(
            COUNT,
            n -> {
              started.countDown();
              Await.open(new CountDownLatch(1));
              return 1;
            });
    Future<Void> waiting = async.set(TOKEN, "a");
    char[] secret = {'b'};
    Future<Void> last = async.set(Item.of("other", char[].class), secret);
    secret[0] = 0;
    Await.open(started);
    assertTrue(waiting.cancel(false) && running.cancel(true));
    vault.close();
    Await.result(last);
    assertThrows(IllegalStateException.class, () -> Await.result(async.get(TOKEN)));
    Snapshot stored = elsewhere().getAll();
    assertEquals(Set.of("other"), stored.names());
    assertEquals(Optional.of("b"), stored.get(OTHER));
  }
}
