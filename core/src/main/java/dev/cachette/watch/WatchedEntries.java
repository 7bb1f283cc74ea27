package dev.cachette.watch;

import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.scope.LocalWrites;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.seal.OpenedRecord;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries that a watcher last saw, and how they differ from the scope's. Not safe for threads.
 */
final class WatchedEntries {
  private static final EncodedValue NO_VALUE = new EncodedValue(EncodedValue.BYTES, 1, new byte[0]);

  private final Scope scope;
  private final @Nullable String only;
  private final boolean keepsValues;
  private final LocalWrites localWrites;
  private final Consumer<Throwable> report;
  private final Map<String, Entry> seen = new HashMap<>();

  /**
   * By the half of a record's id that depends on the name, which takes less memory than all of it.
   */
  private final Map<UUID, String> names = new HashMap<>();

  private final Queue<EntryChange> changes = new ArrayDeque<>();

  /** No entry expires before this; one may have been replaced by a later one since. */
  private long nextExpiry = Entry.NEVER;

  WatchedEntries(
      Scope scope,
      @Nullable String only,
      boolean keepsValues,
      LocalWrites localWrites,
      Consumer<Throwable> report) {
    this.keepsValues = keepsValues;
    this.localWrites = localWrites;
    this.report = report;
    this.scope = scope;
    this.only = only;
  }

  Queue<EntryChange> changes() {
    return changes;
  }

  @Nullable Entry seen(String name) {
    return seen.get(name);
  }

  private static UUID memberOf(RecordId id) {
    ByteBuffer bytes = ByteBuffer.wrap(id.bytes());
    return new UUID(bytes.getLong(16), bytes.getLong(24));
  }

  long nextExpiry() {
    return nextExpiry;
  }

  /** Wipes every value, and forgets it. */
  void release() {
    Stream.concat(seen.values().stream(), changes.stream().map(EntryChange::before))
        .filter(Objects::nonNull)
        .forEach(entry -> entry.value().release());
    seen.clear();
    names.clear();
    changes.clear();
  }

  void compareAll() {
    if (only != null) {
      compare(only, scope.read(only));
      return;
    }
    Set<String> gone = new HashSet<>(seen.keySet());
    List<Entry> different = new ArrayList<>();
    scope.forEach(
        found -> {
          gone.remove(found.name());
          Entry entry = held(found);
          Entry before = seen.get(entry.name());
          if (before != null && same(before, entry)) {
            compare(entry.name(), entry);
          } else {
            different.add(entry);
          }
        },
        id -> {
          Optional.ofNullable(names.get(memberOf(id))).ifPresent(gone::remove);
          report.accept(OpenedRecord.damage(id));
        });
    gone.stream().sorted().forEach(name -> compare(name, null));
    different.sort(Comparator.comparing(Entry::name));
    different.forEach(entry -> compare(entry.name(), entry));
  }

  /** Compares whatever one record of a source holds or held. */
  void compare(StoredScope source, RecordId id) {
    if (only != null || source.layout().kind().oneRecord()) {
      compareAll();
      return;
    }
    String known = names.get(memberOf(id));
    if (known != null) {
      compare(known, scope.read(known));
      return;
    }
    RecordContent content = source.load(id);
    content.release();
    content.entries().keySet().forEach(name -> compare(name, scope.read(name)));
  }

  /** An expired entry may have been renewed, or may have hidden another, so it is read again. */
  void compareExpired(long now) {
    if (now < nextExpiry) {
      return;
    }
    for (Entry entry : List.copyOf(seen.values())) {
      if (!entry.liveAt(now)) {
        compare(entry.name(), readExpired(entry.name()));
      }
    }
    nextExpiry = seen.values().stream().mapToLong(Entry::expires).min().orElse(Entry.NEVER);
  }

  private @Nullable Entry readExpired(String name) {
    try {
      return scope.read(name);
    } catch (RuntimeException | Error e) {
      // What we knew has expired either way, and a notice follows when the backend is back.
      report.accept(e);
      return null;
    }
  }

  private Entry held(Entry entry) {
    if (keepsValues || entry.value().equals(NO_VALUE)) {
      return entry;
    }
    entry.value().release();
    return entry.withValue(NO_VALUE).withExtensions(Extensions.NONE);
  }

  private boolean same(Entry one, Entry other) {
    return keepsValues ? one.value().sameAs(other.value()) : one.writeId().equals(other.writeId());
  }

  private void compare(String name, @Nullable Entry found) {
    Entry after = found == null ? null : held(found);
    Entry before = after == null ? seen.remove(name) : seen.put(name, after);
    if (after == null) {
      scope.sources().forEach(source -> names.remove(memberOf(source.id(name))));
    } else {
      nextExpiry = Math.min(nextExpiry, after.expires());
      if (before == null) {
        scope.sources().forEach(source -> names.put(memberOf(source.id(name)), name));
      }
    }

    if (after != null && (before == null || !same(before, after))) {
      changes.add(new EntryChange(name, before, after, localWrites.wrote(after)));
    } else if (after == null && before != null) {
      changes.add(new EntryChange(name, before, null, localWrites.replaced(before)));
    } else if (after != null && before != null) {
      // A difference that is still waiting may hold the earlier copy.
      seen.put(
          name,
          before.writeId().equals(after.writeId()) && before.expires() == after.expires()
              ? before
              : after.withValue(before.value()));
      after.value().release();
    }
  }
}
