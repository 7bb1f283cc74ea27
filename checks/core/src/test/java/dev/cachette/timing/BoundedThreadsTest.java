package dev.cachette.timing;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.backend.Backend;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.support.CountingBackend;
import dev.cachette.support.Stacks;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Costs follow the work, and not the number of things that are open. */
class BoundedThreadsTest extends MemoryVaultCases {
  private static final int MANY = 2000;

  private static Item<String> item(int number) {
    return Item.of("user-" + number, String.class);
  }

  @Test
  void refreshersThatFallDueTogetherShareFewThreads() {
    Storage storage = reopen().namespace("main");
    AtomicInteger loads = new AtomicInteger();
    AtomicLong most = new AtomicLong();
    for (int n = 0; n < MANY; n++) {
      Refresher.of(
              storage,
              item(n),
              previous -> {
                Await.pause(Duration.ofMillis(2));
                if (loads.incrementAndGet() % 100 == 0) {
                  most.accumulateAndGet(Stacks.libraryThreads(), Math::max);
                }
                return Loaded.of("new", HOUR);
              })
          .set("old", HOUR);
    }
    clock.advance(Duration.ofMinutes(59));
    for (int n = 0; n < MANY; n++) {
      Item<String> item = item(n);
      Await.until("it is renewed", () -> storage.get(item).equals(Optional.of("new")));
    }
    assertEquals(MANY, loads.get());
    assertTrue(most.get() < 100, most::toString);
    assertEquals(List.of(), List.copyOf(failures));
  }

  @Test
  void resetIsReadInBatchesAndAWriteWakesOnlyItsOwnListeners() {
    CountingBackend counted = new CountingBackend(faults);
    Storage storage = open(builder(counted).withoutSweeps()).namespace("main");
    BlockingQueue<String> told = new LinkedBlockingQueue<>();
    IntStream.range(0, MANY)
        .forEach(n -> storage.watch(item(n), change -> told.add(change.name())));
    Storage elsewhere = reopen().namespace("main");
    counted.reads.set(0);
    counted.recordsRead.set(0);
    elsewhere.set(TOKEN, "unwatched");
    elsewhere.set(item(1), "watched");
    assertEquals("user-1", Await.next(told));
    assertEquals(1, counted.reads.get());

    faults.dropNotices();
    elsewhere.set(item(2), "untold");
    faults.heal();
    assertEquals("user-2", Await.next(told));
    Await.until("all are read again", () -> counted.recordsRead.get() > MANY);
    assertTrue(counted.reads.get() < 50, counted.reads::toString);
  }

  @Test
  void listenersThatBlockHoldUpNoOther() {
    Storage storage = reopen().namespace("main");
    CountDownLatch blocked = new CountDownLatch(40);
    CountDownLatch told = new CountDownLatch(1);
    for (int n = 0; n < 40; n++) {
      storage.watch(
          TOKEN,
          change -> {
            blocked.countDown();
            Await.open(told);
          });
    }
    storage.watch(OTHER, change -> told.countDown());
    storage.set(TOKEN, "x");
    Await.open(blocked);
    storage.set(OTHER, "y");
    Await.open(told);
  }

  @Test
  void openVaultsShareTheirThreads() {
    for (int n = 0; n < 300; n++) {
      Storage storage =
          open(builder(Backend.memory()).cache(CachePolicy.ofBytes(1 << 20))).namespace("main");
      CountDownLatch told = new CountDownLatch(1);
      storage.watch(TOKEN, change -> told.countDown());
      storage.set(TOKEN, "x", HOUR);
      Await.open(told);
    }
    assertTrue(Stacks.libraryThreads() < 50);
  }
}
