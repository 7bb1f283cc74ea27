package dev.cachette.sync;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.Entry;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One state of an item: an entry, known by its write id, or a removal.
 *
 * @param past the ids that it replaced, newest first
 * @param entry null for a removal, in a base, and once the value has expired and gone
 * @param present whether this device's storage had the entry, so that its absence means a removal
 * @param unsent whether it was made here, and the remote is not known to have judged it
 */
record ItemVersion(
    String name,
    UUID id,
    long keptUntil,
    List<UUID> past,
    @Nullable Entry entry,
    boolean present,
    boolean unsent) {
  private static final int MOST_PAST = 1024;

  /** An expired value stays this long, for devices whose clocks are behind. */
  private static final Duration EXPIRED_KEPT = Duration.ofDays(30);

  static ItemVersion of(Entry entry) {
    return new ItemVersion(
        entry.name(), entry.writeId(), entry.keptUntil(), List.of(), entry, true, true);
  }

  /** A removal's id starts with four zero bytes, so that it shows in a past too. */
  static ItemVersion removal(String name) {
    UUID random = Randomness.id();
    return new ItemVersion(
        name,
        new UUID(random.getMostSignificantBits() >>> 32, random.getLeastSignificantBits()),
        Entry.NEVER,
        List.of(),
        null,
        false,
        true);
  }

  private static boolean isRemoval(UUID id) {
    return id.getMostSignificantBits() >>> 32 == 0;
  }

  boolean isRemoval() {
    return isRemoval(id);
  }

  static boolean longExpired(long keptUntil, long now) {
    return Deadline.plus(keptUntil, EXPIRED_KEPT) < now;
  }

  /** Whether this is that version, or has replaced it. */
  boolean knows(UUID other) {
    return id.equals(other) || past.contains(other);
  }

  boolean hasRemovalUnknownTo(ItemVersion other) {
    return history().anyMatch(earlier -> isRemoval(earlier) && !other.knows(earlier));
  }

  private Stream<UUID> history() {
    return Stream.concat(Stream.of(id), past.stream());
  }

  /**
   * Returns this version with another in its past. What it knew already keeps its order, so that
   * devices settle on one list.
   */
  ItemVersion replacing(@Nullable ItemVersion other) {
    if (other == null) {
      return this;
    }
    Stream<UUID> all =
        knows(other.id)
            ? Stream.concat(past.stream(), other.history())
            : Stream.of(Stream.of(other.id), past.stream(), other.past.stream())
                .flatMap(ids -> ids);
    return new ItemVersion(
        name,
        id,
        keptUntil,
        all.filter(earlier -> !earlier.equals(id)).distinct().limit(MOST_PAST).toList(),
        entry,
        present,
        unsent);
  }

  /** Returns this version as this device's storage holds it, or lacks it. */
  ItemVersion heldAs(@Nullable Entry held) {
    return new ItemVersion(
        name, id, held == null ? keptUntil : held.keptUntil(), past, held, held != null, unsent);
  }

  ItemVersion forBase() {
    return new ItemVersion(name, id, keptUntil, past, null, present, unsent);
  }

  ItemVersion forRemote(long now) {
    return longExpired(keptUntil, now)
        ? new ItemVersion(name, id, Entry.NEVER, past, null, false, false)
        : new ItemVersion(name, id, keptUntil, past, entry, false, false);
  }

  void write(WireWriter out) {
    out.text16(name).id(id).i64(keptUntil).u16(past.size());
    past.forEach(out::id);
    out.u8((entry == null ? 0 : 1) | (present ? 2 : 0) | (unsent ? 4 : 0));
    if (entry != null) {
      entry.write(out);
    }
  }

  static ItemVersion read(WireReader in) {
    String name = in.text16();
    UUID id = in.id();
    long keptUntil = in.i64();
    List<UUID> past = Stream.generate(in::id).limit(in.u16()).toList();
    int flags = in.u8();
    Entry entry = (flags & 1) == 0 ? null : Entry.read(in, true);
    in.check(
        entry == null || (entry.name().equals(name) && entry.writeId().equals(id)),
        "a version holds another's entry");
    return new ItemVersion(name, id, keptUntil, past, entry, (flags & 2) != 0, (flags & 4) != 0);
  }
}
