package dev.cachette.scope;

import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.record.Content;
import dev.cachette.record.Entry;
import dev.cachette.record.Layout;
import dev.cachette.record.Value;
import dev.cachette.seal.Opened;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One scope inside one try at a transaction. Reads see its own writes. Not safe for threads. */
public final class Draft {
  private final Transaction transaction;
  private final StoredScope scope;
  private final Map<String, RecordId> ids = new HashMap<>();

  /** By record, then by name. Empty stands for removal. */
  private final Map<RecordId, Map<String, Optional<Entry>>> changes = new LinkedHashMap<>();

  private final Set<RecordId> discarded = new HashSet<>();
  private final Set<String> written = new HashSet<>();
  private final List<Scope> managers = new ArrayList<>();
  private boolean readOnly;
  private boolean showsKept;
  private boolean ended;
  private long cutoff;

  Draft(Transaction transaction, StoredScope scope) {
    this.transaction = transaction;
    this.scope = scope;
    readOnly = scope.host().records().readOnly();
    cutoff = scope.host().clock().cutoff();
  }

  public Layout layout() {
    return scope.layout();
  }

  public long now() {
    return scope.host().clock().millis();
  }

  /** Returns another scope of the vault, inside the same transaction. */
  public Draft in(Layout other) {
    return transaction.draft(scope.host().scope(other));
  }

  /** Reads the records of these names in one call. */
  public void fetch(Collection<String> names) {
    transaction.fetch(
        names.stream()
            .collect(
                Collectors.toMap(this::id, name -> this, (one, same) -> one, LinkedHashMap::new)));
  }

  /** Returns the entry that a user would see. */
  public @Nullable Entry get(String name) {
    Entry managed = managed(name);
    return managed == null ? own(name) : managed;
  }

  /** Returns this scope's own entry, whether or not a managed one hides it. */
  public @Nullable Entry own(String name) {
    Optional<Entry> change = changes.getOrDefault(id(name), Map.of()).get(name);
    return visible(change == null ? content(id(name)).entries().get(name) : change.orElse(null));
  }

  /** Returns the entry as it was before this transaction. */
  @Nullable Entry before(String name) {
    Entry entry = content(id(name)).entries().get(name);
    return entry != null && entry.liveAt(now()) ? entry : null;
  }

  private @Nullable Entry visible(@Nullable Entry entry) {
    return entry != null && (showsKept || entry.liveAt(now())) ? entry : null;
  }

  /** Makes reads return expired entries that are still stored, as a refresh needs. */
  public void showKept() {
    showsKept = true;
  }

  public boolean damaged(String name) {
    return transaction.read(id(name), this).damaged();
  }

  /** Returns every entry that a bucket held before this transaction, expired or not. */
  public Collection<Entry> bucketEntries() {
    return content(id("")).entries().values();
  }

  /** Sets an entry, and takes over the value. */
  public void put(String name, Value value, long expires) {
    requireWritable(name);
    UUID writeId = scope.host().authorship().newWriteId();
    rewrite(new Entry(name, value, now(), expires, expires, writeId, Extensions.NONE));
    written.add(name);
  }

  /** Stores an entry in a new form, which does not count as a new write. */
  public void rewrite(Entry entry) {
    change(entry.name(), Optional.of(entry));
  }

  /** Removes an entry, and returns whether there was one, or a damaged record in its place. */
  public boolean take(String name) {
    requireWritable();
    boolean present = damaged(name) || own(name) != null;
    remove(name);
    return present;
  }

  /** Removes an entry, and cancels any refresh of it, even if the entry is already absent. */
  public void remove(String name) {
    requireWritable();
    change(name, Optional.empty());
    written.remove(name);
    Layout leases = layout().leases();
    if (leases != null) {
      Draft cancelled = in(leases);
      cancelled.remove(name);
      cancelled.discardIfDamaged(cancelled.id(name));
    }
    if (!layout().kind().oneRecord()) {
      discardIfDamaged(id(name));
    }
  }

  /**
   * Lets a record be deleted if it does not open. One that opens only loses long-expired entries.
   */
  public void discardIfDamaged(RecordId id) {
    requireWritable();
    discarded.add(id);
    changes.computeIfAbsent(id, key -> new LinkedHashMap<>());
  }

  /** Has a bucket's entries dropped that were kept until the given time at most. */
  public void tidyBucket(long upTo) {
    cutoff = upTo;
    changes.computeIfAbsent(id(""), key -> new LinkedHashMap<>());
  }

  private void change(String name, Optional<Entry> next) {
    changes.computeIfAbsent(id(name), key -> new LinkedHashMap<>()).put(name, next);
  }

  public boolean writable(String name) {
    return !readOnly && managed(name) == null;
  }

  public void requireWritable(String name) {
    requireWritable();
    if (managed(name) != null) {
      throw new ReadOnlyException("The item is managed, so only its administrator can change it.");
    }
  }

  public void requireWritable() {
    if (readOnly) {
      throw new ReadOnlyException("This storage is read-only. Write through one that is not.");
    }
  }

  void makeReadOnly() {
    readOnly = true;
  }

  /** Lays a scope's entries over these, and over those of earlier calls. */
  void manageBy(Scope manager) {
    managers.add(0, manager);
  }

  private @Nullable Entry managed(String name) {
    for (Scope manager : managers) {
      Entry entry = manager.read(name);
      if (entry != null) {
        return entry;
      }
    }
    return null;
  }

  /** Returns the names that were given a new value. */
  Set<String> written() {
    return written;
  }

  /** Returns the names that were set, rewritten or removed. */
  Set<String> changedNames() {
    return changes.values().stream()
        .flatMap(record -> record.keySet().stream())
        .collect(Collectors.toSet());
  }

  Set<RecordId> touched() {
    return changes.keySet();
  }

  void addTo(Writes writes) {
    long now = now();
    changes.forEach(
        (id, entries) -> {
          if (!discarded.contains(id) || !transaction.read(id, this).damaged()) {
            writes.add(id, content(id), entries, now, cutoff);
          } else if (entries.values().stream().anyMatch(Optional::isPresent)) {
            writes.add(id, Content.empty(layout()), entries, now, cutoff);
          } else {
            writes.deletes.add(id);
          }
        });
  }

  private Content content(RecordId id) {
    Read read = transaction.read(id, this);
    if (read.damaged()) {
      throw Opened.damage(id);
    }
    return read.content() == null ? Content.empty(layout()) : read.content();
  }

  public RecordId id(String name) {
    if (ended) {
      throw new IllegalStateException(
          "The transaction has ended. Use it only inside its callback.");
    }
    return ids.computeIfAbsent(layout().member(name), scope::id);
  }

  void end() {
    ended = true;
    changes
        .values()
        .forEach(
            record ->
                record
                    .values()
                    .forEach(change -> change.ifPresent(entry -> entry.value().release())));
  }
}
