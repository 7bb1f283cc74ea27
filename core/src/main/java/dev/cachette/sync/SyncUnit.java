package dev.cachette.sync;

import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.LimitExceededException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * What is synced as one: a whole bucket, or one item of a namespace. Nobody changes its maps.
 *
 * @param name the item's, or empty for a bucket
 * @param copies the values that lost, by write id. One that was dismissed stays as an empty one
 * @param settled in a base, whether the unit has ever been synced; beside copies, whether the
 *     remote knows of every dismissal
 */
record SyncUnit(
    String name,
    SortedMap<String, ItemVersion> versions,
    SortedMap<UUID, Optional<Entry>> copies,
    boolean settled) {
  private static final int LIMIT = 15 << 20;

  /** Returns the unit that is stored under a key, or an empty one. */
  static SyncUnit read(Draft scope, String key, String name) {
    Entry entry = scope.stored(key);
    return entry == null ? new SyncUnit(name, new TreeMap<>(), new TreeMap<>(), false) : of(entry);
  }

  static SyncUnit of(Entry entry) {
    entry.value().requireSchemaAtMost(1);
    WireReader in = new WireReader(entry.value().bytes(), "A record of sync");
    SyncUnit unit = new SyncUnit(in.text16(), new TreeMap<>(), new TreeMap<>(), in.u8() != 0);
    for (int count = in.u31(); count > 0; count--) {
      ItemVersion version = ItemVersion.read(in);
      in.check(unit.name.isEmpty() || unit.name.equals(version.name()), "it holds another item");
      unit.versions.put(version.name(), version);
    }
    for (int count = in.u31(); count > 0; count--) {
      unit.copies.put(in.id(), in.u8() == 0 ? Optional.empty() : Optional.of(Entry.read(in, true)));
    }
    return unit;
  }

  byte[] encode() {
    WireWriter out = new WireWriter().text16(name).u8(settled ? 1 : 0).u32(versions.size());
    versions.values().forEach(version -> version.write(out));
    out.u32(copies.size());
    copies.forEach(
        (id, copy) -> {
          out.id(id).u8(copy.isPresent() ? 1 : 0);
          copy.ifPresent(entry -> entry.write(out));
        });
    byte[] bytes = out.finish();
    if (bytes.length > LIMIT) {
      throw new LimitExceededException(
          "A synced bucket or item is limited to 15 MiB with its conflicts, so this one is not synced. Make it smaller, or dismiss a conflict.");
    }
    return bytes;
  }

  boolean isEmpty() {
    return versions.isEmpty() && copies.isEmpty();
  }

  boolean isStoredIn(Draft scope, String key) {
    Entry stored = scope.stored(key);
    return stored == null ? isEmpty() : Arrays.equals(stored.value().bytes(), encode());
  }

  /** Stores it unless it is there as it is, and returns whether it did. */
  boolean store(Draft scope, String key) {
    boolean changes = !isStoredIn(scope, key);
    if (changes) {
      put(scope, key, encode());
    }
    return changes;
  }

  static void put(Draft scope, String key, byte[] bytes) {
    scope.put(key, new EncodedValue(EncodedValue.BYTES, 1, bytes), Entry.NEVER);
  }

  /** Returns what a device remembers of the versions, which has no values. */
  SyncUnit base() {
    SortedMap<String, ItemVersion> bare = new TreeMap<>(versions);
    bare.replaceAll((item, version) -> version.forBase());
    return new SyncUnit(name, bare, new TreeMap<>(), settled);
  }

  SyncUnit onlyCopies(SortedMap<UUID, Optional<Entry>> kept, boolean sent) {
    return new SyncUnit(name, new TreeMap<>(), kept, sent);
  }

  /** Returns the copies of both. A dismissal wins. */
  SortedMap<UUID, Optional<Entry>> copiesWith(SyncUnit other) {
    SortedMap<UUID, Optional<Entry>> all = new TreeMap<>(copies);
    other.copies.forEach(
        (id, copy) -> all.merge(id, copy, (own, theirs) -> theirs.isEmpty() ? theirs : own));
    return all;
  }

  int weight() {
    return (int)
        Stream.concat(
                versions.values().stream().map(ItemVersion::entry).filter(Objects::nonNull),
                copies.values().stream().flatMap(Optional::stream))
            .mapToLong(Entry::weight)
            .sum();
  }
}
