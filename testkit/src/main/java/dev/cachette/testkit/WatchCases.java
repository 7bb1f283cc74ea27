package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Change;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Subscription;
import dev.cachette.TypeRef;
import dev.cachette.backend.Backend;
import dev.cachette.error.InvalidValueException;
import dev.cachette.testkit.support.Await;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Watchers and publishers. That nothing was told is shown by what is told next. */
abstract class WatchCases extends StorageCases {
  private final BlockingQueue<String> told = new LinkedBlockingQueue<>();

  WatchCases(Supplier<Backend> backends) {
    super(backends);
  }

  private void tell(Change<?> change) {
    told.add(
        change.name()
            + ": "
            + text(change.oldValue())
            + " > "
            + text(change.newValue())
            + (change.local() ? " here" : ""));
  }

  private static String text(Optional<?> value) {
    return value
        .map(
            found -> found instanceof StoredValue raw ? raw.text().orElseThrow() : found.toString())
        .orElse("-");
  }

  private void assertTold(String expected) {
    assertEquals(expected, Await.next(told));
  }

  @Test
  void eachChangeIsToldWithItsValuesAndWhoMadeIt() {
    Storage other = elsewhere();
    storage.set(TOKEN, "a");
    storage.watch(TOKEN, this::tell);
    storage.set(TOKEN, "b");
    assertTold("token: a > b here");
    other.set(TOKEN, "c");
    assertTold("token: b > c");
    storage.remove(TOKEN);
    assertTold("token: c > - here");
    other.set(TOKEN, "d");
    assertTold("token: - > d");
    other.remove(TOKEN);
    assertTold("token: d > -");
  }

  @Test
  void wholeStorageIsWatchedThroughClearAndExpiry() {
    storage.set(OTHER, "x", HOUR);
    storage.watch(this::tell);
    storageIn(vault, "apart").set(TOKEN, "unseen");
    storage.set(TOKEN, "a");
    assertTold("token: - > a here");
    clock.advance(HOUR);
    assertTold("other: x > -");
    elsewhere().clear();
    assertTold("token: a > -");
  }

  @Test
  void equalValuesNeighboursAndRotationAreSilent() {
    Item<SortedMap<String, Integer>> map =
        Item.of("map", new TypeRef<SortedMap<String, Integer>>() {});
    storage.set(Item.raw("map"), StoredValue.ofJson("{\"a\":1,\"b\":2}"));
    storage.watch(map, this::tell);
    BlockingQueue<String> names = new LinkedBlockingQueue<>();
    storage.watch(change -> names.add(change.name()));
    storage.set(Item.raw("map"), StoredValue.ofJson("{ \"b\": 2, \"a\": 1 }"), HOUR);
    vault.keys().rotate();
    storage.set(OTHER, "x");
    assertEquals("other", Await.next(names));
    storage.set(map, new TreeMap<>(Map.of("c", 3)));
    assertTold("map: {a=1, b=2} > {c=3} here");
    assertEquals("map", Await.next(names));
  }

  @Test
  void slowOrThrowingListenerHarmsNobodyAndEndsOnTheLatestValue() {
    CountDownLatch release = new CountDownLatch(1);
    BlockingQueue<Integer> slow = new LinkedBlockingQueue<>();
    List<Integer> quick = new CopyOnWriteArrayList<>();
    storage.watch(
        COUNT,
        change -> {
          slow.add(change.newValue().orElseThrow());
          Await.open(release);
        });
    storage.watch(
        COUNT,
        change -> {
          quick.add(change.newValue().orElseThrow());
          throw new ArithmeticException();
        });
    storage.set(COUNT, 0);
    assertEquals(0, Await.next(slow));
    IntStream.rangeClosed(1, 10).forEach(n -> storage.set(COUNT, n));
    Await.until("the other listener has the last value", () -> quick.contains(10));
    assertEquals(quick.stream().distinct().sorted().toList(), quick);
    assertInstanceOf(ArithmeticException.class, Await.next(failures));
    release.countDown();
    assertEquals(10, Await.next(slow));
  }

  @Test
  void listenerRunsOnTheChosenExecutorUntilItsSubscriptionCloses() {
    BlockingQueue<Runnable> executor = new LinkedBlockingQueue<>();
    Subscription subscription = storage.watch(TOKEN, executor::add, this::tell);
    storage.set(TOKEN, "a");
    Runnable first = Await.next(executor);
    assertTrue(told.isEmpty());
    first.run();
    assertEquals("token: - > a here", told.poll());
    storage.set(TOKEN, "b");
    Runnable second = Await.next(executor);
    subscription.close();
    second.run();
    assertTrue(told.isEmpty());
  }

  @Test
  void changeDuringAGapInTheNoticesIsToldAndReadAfterIt() {
    storage.set(TOKEN, "a");
    assertEquals(Optional.of("a"), storage.get(TOKEN));
    storage.watch(TOKEN, this::tell);
    faults.goDown();
    elsewhere().set(TOKEN, "b");
    faults.heal();
    assertEquals(Optional.of("b"), storage.get(TOKEN));
    assertTold("token: a > b");
  }

  @Test
  void invalidValueIsReportedAndWatchingGoesOn() {
    storage.set(COUNT, 1);
    storage.watch(COUNT, this::tell);
    storage.set(Item.of("count", String.class), "many");
    assertInstanceOf(InvalidValueException.class, Await.next(failures));
    storage.set(COUNT, 2);
    assertTold("count: - > 2 here");
  }

  @Test
  void publisherOfValuesStartsWithTheCurrentOneWaitsForDemandAndEndsWithTheVault() {
    storage.set(TOKEN, "a");
    Flow.Subscription demand = subscribe(storage.values(TOKEN), value -> told.add(text(value)));
    demand.request(1);
    assertTold("a");
    storage.set(TOKEN, "b");
    storage.set(TOKEN, "c");
    assertTrue(told.isEmpty());
    demand.request(Long.MAX_VALUE);
    demand.request(Long.MAX_VALUE);
    Await.until("the last value arrives", () -> told.remove("c"));
    told.clear();
    vault.close();
    assertTold("complete");
  }

  @Test
  void publishersOfChangesKeepToTheRulesOfFlow() {
    Flow.Subscription one = subscribe(storage.changes(TOKEN), this::tell);
    Flow.Subscription all = subscribe(storage.changes(), this::tell);
    one.request(5);
    storage.set(TOKEN, "a");
    assertTold("token: - > a here");
    one.cancel();
    all.request(1);
    assertTold("token: - > a here");
    all.request(0);
    assertTold("IllegalArgumentException");
    vault.close();
    assertTrue(told.isEmpty());
  }

  private <T> Flow.Subscription subscribe(Flow.Publisher<T> publisher, Consumer<T> sink) {
    BlockingQueue<Flow.Subscription> started = new LinkedBlockingQueue<>();
    publisher.subscribe(
        new Flow.Subscriber<T>() {
          @Override
          public void onSubscribe(Flow.Subscription subscription) {
            started.add(subscription);
          }

          @Override
          public void onNext(T element) {
            sink.accept(element);
          }

          @Override
          public void onError(Throwable failure) {
            told.add(failure.getClass().getSimpleName());
          }

          @Override
          public void onComplete() {
            told.add("complete");
          }
        });
    return Await.next(started);
  }
}
