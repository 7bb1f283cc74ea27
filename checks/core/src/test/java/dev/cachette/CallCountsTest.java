package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.error.NewerFormatException;
import dev.cachette.testkit.MemoryVaultCases;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How often the backend is asked, which on a server is what a call costs. */
class CallCountsTest extends MemoryVaultCases {

  private long calls(Runnable work) {
    long before = faults.calls();
    work.run();
    return faults.calls() - before;
  }

  @Test
  void readIsOneCallAndSoIsAWriteOfKnownOrNewItems() {
    Storage storage = open(builder(faults)).namespace("a");
    List<Item<Integer>> items =
        IntStream.range(0, 50).mapToObj(n -> Item.of("n" + n, Integer.class)).toList();
    for (int round = 0; round < 2; round++) {
      assertEquals(1, calls(() -> storage.set(TOKEN, "x")));
      assertEquals(1, calls(() -> storage.get(TOKEN)));
      assertEquals(1, calls(() -> storage.transact(tx -> items.forEach(item -> tx.set(item, 1)))));
    }
    assertEquals(2, calls(() -> storage.getAll(items)));
    assertTrue(calls(storage::clear) < 10);
  }

  @Test
  void wrongGuessRunsTheCallbackOnceAndEndsTheGuessing() {
    Storage first = open(builder(faults)).namespace("a");
    List.of("a", "b", "c").forEach(name -> first.set(TOKEN.named(name), "old"));
    Storage second = open(builder(faults)).namespace("a");
    AtomicInteger runs = new AtomicInteger();
    assertEquals(
        4,
        calls(
            () ->
                second.transact(tx -> tx.set(TOKEN.named("a"), "run " + runs.incrementAndGet()))));
    assertEquals(Optional.of("run 1"), first.get(TOKEN.named("a")));
    assertEquals(2, calls(() -> second.set(TOKEN.named("b"), "new")));
    second.get(TOKEN.named("c"));
    assertEquals(1, calls(() -> second.set(TOKEN.named("c"), "new")));
  }

  @Test
  void writeWithoutAReadStillRespectsANewerVersionOfTheItem() {
    Storage old = open(builder(faults)).namespace("a");
    Storage upgraded = open(builder(faults)).namespace("a");
    old.set(TOKEN, "1");
    upgraded.set(TOKEN.migrateTo(Integer.class, Integer::valueOf), 2);
    assertThrows(NewerFormatException.class, () -> old.set(TOKEN, "3"));
    assertThrows(NewerFormatException.class, () -> old.set(TOKEN, "3"));
    upgraded.remove(TOKEN);
    old.set(TOKEN, "4");
    assertEquals(Optional.of("4"), upgraded.get(TOKEN));
  }

  @Test
  void listingScopesReadsOneRecordOfEach() {
    Vault vault = open(builder(faults));
    vault
        .namespace("a")
        .transact(
            tx -> IntStream.range(0, 50).forEach(n -> tx.set(Item.of("n" + n, Integer.class), n)));
    assertEquals(3, calls(vault::namespaces));
    assertEquals(3, calls(vault::buckets));
  }
}
