package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.testkit.MemoryVaultCases;
import java.util.List;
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
  void readIsOneCallAndAWriteOfAnySizeTwo() {
    Storage storage = open(builder(faults)).namespace("a");
    List<Item<Integer>> items =
        IntStream.range(0, 50).mapToObj(n -> Item.of("n" + n, Integer.class)).toList();
    assertEquals(2, calls(() -> storage.set(TOKEN, "x")));
    assertEquals(1, calls(() -> storage.get(TOKEN)));
    assertEquals(2, calls(() -> storage.transact(tx -> items.forEach(item -> tx.set(item, 1)))));
    assertEquals(2, calls(() -> storage.getAll(items)));
    assertTrue(calls(storage::clear) < 10);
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
