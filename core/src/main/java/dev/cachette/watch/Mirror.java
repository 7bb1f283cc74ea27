package dev.cachette.watch;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Content;
import dev.cachette.record.Entry;
import dev.cachette.scope.Authorship;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.seal.Opened;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries that a watcher last saw, and how they differ from the scope's. Not safe for threads.
 */
final class Mirror {
  private final Scope scope;
  private final @Nullable String only;
  private final Map<String, Entry> seen = new HashMap<>();
  private final Map<RecordId, String> names = new HashMap<>();
  private final Queue<Difference> differences = new ArrayDeque<>();

  /** No entry expires before this; one may have been replaced by a later one since. */
  private long nextExpiry = Entry.NEVER;

  Mirror(Scope scope, @Nullable String only) {
    this.scope = scope;
    this.only = only;
  }

  Queue<Difference> differences() {
    return differences;
  }

  long nextExpiry() {
    return nextExpiry;
  }

  /** Wipes every value, and forgets it. */
  void release() {
    Stream.concat(seen.values().stream(), differences.stream().map(Difference::before))
        .filter(Objects::nonNull)
        .forEach(entry -> entry.value().release());
    seen.clear();
    names.clear();
    differences.clear();
  }

  void compareAll() {
    if (only != null) {
      compare(only, scope.read(only));
      return;
    }
    Map<String, Entry> found = new TreeMap<>();
    Set<String> gone = new TreeSet<>(seen.keySet());
    scope.forEach(
        entry -> found.put(entry.name(), entry),
        id -> {
          Optional.ofNullable(names.get(id)).ifPresent(gone::remove);
          scope.base().host().background().report(Opened.damage(id));
        });
    gone.removeAll(found.keySet());
    gone.forEach(name -> compare(name, null));
    found.forEach(this::compare);
  }

  /** Compares whatever one record of a source holds or held. */
  void compare(StoredScope source, RecordId id) {
    if (only != null || source.layout().kind().oneRecord()) {
      compareAll();
      return;
    }
    String known = names.get(id);
    if (known != null) {
      compare(known, scope.read(known));
      return;
    }
    Content content = source.load(id);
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
      scope.base().host().background().report(e);
      return null;
    }
  }

  private void compare(String name, @Nullable Entry after) {
    Entry before = after == null ? seen.remove(name) : seen.put(name, after);
    if (after == null) {
      scope.sources().forEach(source -> names.remove(source.id(name)));
    } else {
      nextExpiry = Math.min(nextExpiry, after.expires());
      if (before == null) {
        scope.sources().forEach(source -> names.put(source.id(name), name));
      }
    }
    Authorship authorship = scope.base().host().authorship();
    if (after != null && (before == null || !before.value().sameAs(after.value()))) {
      differences.add(new Difference(name, before, after, authorship.wrote(after)));
    } else if (after == null && before != null) {
      differences.add(new Difference(name, before, null, authorship.replaced(before)));
    } else if (after != null && before != null) {
      // A difference that is still waiting may hold the earlier copy.
      seen.put(name, after.withValue(before.value()));
      after.value().release();
    }
  }
}
