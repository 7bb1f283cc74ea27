package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import java.util.List;
import java.util.Optional;

/**
 * Numbered writes whose whole effect follows from the last number, so that a lost or torn one
 * shows. Each sets a count and one of a ring of items, in a storage that other ledgers share.
 */
record Ledger(String owner, Storage storage) {
  private static final int RING = 8;

  /** Returns an owner's two ledgers: one in a namespace and one in a bucket. */
  static List<Ledger> of(String owner, Vault vault) {
    return List.of(
        new Ledger(owner, vault.namespace("ledger")), new Ledger(owner, vault.bucket("ledger")));
  }

  /** Makes the next write, and returns its number. */
  int append() {
    return storage.transactAndGet(
        items -> {
          int number = items.update(count(), old -> old.orElse(0) + 1);
          items.set(line(number), text(number));
          return number;
        });
  }

  /** Returns the number of the last write, after checking that it and those before it are whole. */
  int check() {
    return storage.transactAndGet(
        items -> {
          int last = items.get(count()).orElse(0);
          for (int number = last - RING + 1; number <= last; number++) {
            assertEquals(
                number < 1 ? Optional.empty() : Optional.of(text(number)), items.get(line(number)));
          }
          return last;
        });
  }

  private Item<Integer> count() {
    return Item.of(owner + " count", Integer.class);
  }

  private Item<String> line(int number) {
    return TextItems.item(owner + " line " + Math.floorMod(number, RING));
  }

  /** From a few bytes to several database pages. */
  private static String text(int number) {
    return (number + " ").repeat(1 + Math.floorMod(number * 769, 2000));
  }
}
