package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.RecordId;
import dev.cachette.error.LimitExceededException;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LargeNamespaceTest extends MemoryVaultCases {
  private static final int ITEMS = 3000;
  private Storage storage;

  private static Item<String> item(int number) {
    return Item.of("n" + number, String.class);
  }

  @BeforeEach
  void fill() {
    storage = open(builder(faults)).namespace("main");
    storage.transact(tx -> IntStream.range(0, ITEMS).forEach(n -> tx.set(item(n), "v")));
  }

  @Test
  void pagesAndNamesCoverEveryItemOnceWhileTheActionWrites() {
    List<String> names = new ArrayList<>();
    storage.forEachName(names::add);
    assertEquals(List.copyOf(storage.names()), names.stream().sorted().toList());
    List<Integer> sizes = new ArrayList<>();
    storage.forEachPage(
        page -> {
          sizes.add(page.names().size());
          for (String name : page.names()) {
            assertEquals(Optional.of("v"), page.get(TOKEN.named(name)));
            storage.remove(Item.raw(name));
          }
        });
    assertEquals(Collections.nCopies(6, 500), sizes);
    assertEquals(List.of(), recordIds());
  }

  @Test
  void pageListsItsDamagedRecords() {
    RecordId id = recordIds().get(7);
    faults.damage(id);
    List<RecordId> damaged = new ArrayList<>();
    storage.forEachPage(page -> damaged.addAll(page.damaged()));
    assertEquals(List.of(id), damaged);
  }

  @Test
  void namesAreToldOfWritesRemovalsExpiryAndGaps() {
    BlockingQueue<String> told = new LinkedBlockingQueue<>();
    Storage elsewhere = reopen().namespace("main");
    storage.watchNames(told::add);
    elsewhere.set(item(1), "v", HOUR);
    assertEquals("n1", Await.next(told));
    elsewhere.remove(item(2));
    assertEquals("n2", Await.next(told));
    clock.advance(HOUR);
    assertEquals("n1", Await.next(told));
    faults.dropNotices();
    elsewhere.remove(item(3));
    faults.heal();
    assertEquals("n3", Await.next(told));
  }

  @Test
  void quotaIsExactWithoutCountingForEachWrite() {
    Quota quota = Quota.NONE.maxItems(ITEMS + 20);
    Storage limited = storage.withQuota(quota);
    limited.set(TOKEN, "counts them all");
    long before = faults.calls();
    limited.set(OTHER, "does not");
    assertEquals(3, faults.calls() - before);

    storage.remove(item(0));
    List<Storage> fleet = List.of(limited, reopen().namespace("main").withQuota(quota));
    AtomicInteger refused = new AtomicInteger();
    Await.together(
        25,
        thread -> {
          try {
            fleet.get(thread % 2).set(item(ITEMS + thread), "v");
          } catch (LimitExceededException e) {
            refused.incrementAndGet();
          }
        });
    assertEquals(6, refused.get());
    assertEquals(ITEMS + 20, storage.names().size());
  }
}
