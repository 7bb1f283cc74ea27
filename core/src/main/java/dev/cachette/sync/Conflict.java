package dev.cachette.sync;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.codec.ItemValues;
import dev.cachette.internals.StorageInternals;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;

/**
 * A value that lost to another device's edit or removal. Every device lists it until one of them
 * restores or dismisses it, or it expires.
 */
public final class Conflict {
  private final Storage storage;
  private final Entry copy;

  Conflict(Storage storage, Entry copy) {
    this.storage = storage;
    this.copy = copy;
  }

  /** Returns a storage's conflicts, oldest first. It reads only the local vault. */
  public static List<Conflict> in(Storage storage) {
    LocalUnits local = new LocalUnits(storage);
    List<Conflict> found = new ArrayList<>();
    local.copies.forEach(
        entry -> {
          SyncUnit.of(entry).copies().values().stream()
              .flatMap(Optional::stream)
              .filter(copy -> copy.liveAt(local.context.clock().millis()))
              .forEach(copy -> found.add(new Conflict(storage, copy)));
          entry.value().release();
        },
        local.copies::reportDamage);
    return found.stream()
        .sorted(Comparator.comparing(Conflict::written).thenComparing(Conflict::id))
        .toList();
  }

  /** Returns what names it on every device. */
  public UUID id() {
    return copy.writeId();
  }

  /** Returns the storage that the item is in. */
  public Storage storage() {
    return storage;
  }

  /** Returns the item's name. */
  public String name() {
    return copy.name();
  }

  /** Returns when the value was written, by the clock of the device that wrote it. */
  public Instant written() {
    return Instant.ofEpochMilli(copy.written());
  }

  /** Returns the value that lost, as an item of its type reads it. */
  public <T> T value(Item<T> item) {
    ItemValues<T> values = new StorageInternals(storage).valuesOf(item);
    return values.schema().decode(copy.value(), values.json());
  }

  /**
   * Writes the value again, with its expiry, and dismisses the conflict in the same commit.
   *
   * @return false if it had been dismissed, in which case nothing changed
   */
  public boolean restore() {
    return end(true);
  }

  /**
   * Forgets the value, on every device once they have synced.
   *
   * @return false if it had been dismissed already
   */
  public boolean dismiss() {
    return end(false);
  }

  private boolean end(boolean restore) {
    ScopeLayout layout = new LocalUnits(storage).copies.layout();
    return new StorageInternals(storage)
        .transact(
            (items, draft) -> {
              draft.requireWritable();
              String key = LocalUnits.key(draft, name());
              SyncUnit kept = SyncUnit.read(draft.in(layout), key, "");
              SortedMap<UUID, Optional<Entry>> copies = new TreeMap<>(kept.copies());
              if (copies.getOrDefault(id(), Optional.empty()).isEmpty()) {
                return false;
              }
              copies.put(id(), Optional.empty());
              kept.onlyCopies(copies, false).store(draft.in(layout), key);
              if (restore) {
                draft.put(name(), copy.value().copy(), copy.expires());
              }
              return true;
            });
  }

  /** Leaves out the name and the value. */
  @Override
  public String toString() {
    return "Conflict[" + id() + "]";
  }
}
