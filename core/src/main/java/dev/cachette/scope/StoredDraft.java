package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.timing.VaultClock;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The draft of a stored scope: the changes that a transaction has made to its entries so far. */
final class StoredDraft implements Draft {
  private final Transaction transaction;
  private final StoredScope scope;
  private final VaultClock clock;
  private final Supplier<UUID> writeIds;
  private final Map<String, RecordId> ids = new HashMap<>();

  /** By record, then by name. Empty stands for removal. */
  private final Map<RecordId, Map<String, Optional<Entry>>> changes = new LinkedHashMap<>();

  private final Set<RecordId> discarded = new HashSet<>();
  private final Set<String> written = new HashSet<>();
  private boolean ended;
  private boolean adopting;
  private long cutoff;

  StoredDraft(
      Transaction transaction, StoredScope scope, VaultClock clock, Supplier<UUID> writeIds) {
    this.transaction = transaction;
    this.scope = scope;
    this.clock = clock;
    this.writeIds = writeIds;
    cutoff = clock.cutoff();
  }

  @Override
  public ScopeLayout layout() {
    return scope.layout();
  }

  @Override
  public long now() {
    return clock.millis();
  }

  @Override
  public RecordId id(String name) {
    if (ended) {
      throw new IllegalStateException(
          "The transaction has ended. Use it only inside its callback.");
    }
    return ids.computeIfAbsent(layout().member(name), scope::id);
  }

  @Override
  public Draft in(ScopeLayout other) {
    return transaction.draft(scope.sibling(other));
  }

  @Override
  public void fetch(Collection<String> names) {
    transaction.fetch(
        names.stream()
            .collect(
                Collectors.toMap(this::id, name -> this, (one, same) -> one, LinkedHashMap::new)));
  }

  @Override
  public @Nullable Entry get(String name) {
    return own(name);
  }

  @Override
  public @Nullable Entry own(String name) {
    return ifLive(stored(name));
  }

  @Override
  public @Nullable Entry stored(String name) {
    Optional<Entry> change = changes.getOrDefault(id(name), Map.of()).get(name);
    return change == null ? content(id(name)).entries().get(name) : change.orElse(null);
  }

  @Override
  public @Nullable Entry before(String name) {
    return ifLive(content(id(name)).entries().get(name));
  }

  private @Nullable Entry ifLive(@Nullable Entry entry) {
    return entry != null && entry.liveAt(now()) ? entry : null;
  }

  @Override
  public boolean damaged(String name) {
    return transaction.read(id(name), this).damaged();
  }

  @Override
  public Collection<Entry> bucketEntries() {
    return content(id("")).entries().values();
  }

  @Override
  public void queueFor(String name) {
    transaction.admission.queueFor(id(name));
  }

  @Override
  public void reserveMemory(long bytes) {
    transaction.admission.memory.reserve(bytes);
  }

  @Override
  public void put(String name, EncodedValue value, long expires) {
    reserveMemory(value.bytes().length);
    rewrite(new Entry(name, value, now(), expires, expires, writeIds.get(), Extensions.NONE));
    written.add(name);
  }

  @Override
  public void rewrite(Entry entry) {
    changesTo(id(entry.name())).put(entry.name(), Optional.of(entry));
  }

  @Override
  public void adopt(String name, @Nullable Entry entry) {
    adopting = true;
    changesTo(id(name)).put(name, Optional.ofNullable(entry));
  }

  @Override
  public void remove(String name) {
    changesTo(id(name)).put(name, Optional.empty());
    written.remove(name);
    if (!layout().kind().oneRecord()) {
      discardIfDamaged(id(name));
    }
  }

  @Override
  public void discardIfDamaged(RecordId id) {
    discarded.add(id);
    changesTo(id);
  }

  @Override
  public void tidyBucket(long upTo) {
    cutoff = upTo;
    changesTo(id(""));
  }

  /** Also marks the record as one that the commit may have to rewrite. */
  private Map<String, Optional<Entry>> changesTo(RecordId id) {
    return changes.computeIfAbsent(id, key -> new LinkedHashMap<>(2));
  }

  @Override
  public boolean writable(String name) {
    return true;
  }

  @Override
  public void requireWritable(String name) {}

  @Override
  public void requireWritable() {}

  @Override
  public Set<String> written() {
    return written;
  }

  @Override
  public Set<String> changedNames() {
    return changes.values().stream()
        .flatMap(record -> record.keySet().stream())
        .collect(Collectors.toSet());
  }

  /** Whether a record holds one entry, which this draft replaces whatever it was. */
  boolean overwrites(RecordId id) {
    Collection<Optional<Entry>> change = changes.getOrDefault(id, Map.of()).values();
    return !layout().kind().oneRecord()
        && !change.isEmpty()
        && change.iterator().next().isPresent();
  }

  Set<RecordId> touched() {
    return changes.keySet();
  }

  void addTo(WriteSet writes) {
    long now = now();
    changes.forEach(
        (id, entries) -> {
          if (!discarded.contains(id) || !transaction.read(id, this).damaged()) {
            writes.add(id, content(id), entries, now, cutoff, adopting);
          } else if (entries.values().stream().anyMatch(Optional::isPresent)) {
            writes.add(id, RecordContent.empty(layout()), entries, now, cutoff, adopting);
          } else {
            writes.deletes.add(id);
          }
        });
  }

  private RecordContent content(RecordId id) {
    ParsedRecord read = transaction.read(id, this);
    if (read.damaged()) {
      throw OpenedRecord.damage(id);
    }
    return read.content() == null ? RecordContent.empty(layout()) : read.content();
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
