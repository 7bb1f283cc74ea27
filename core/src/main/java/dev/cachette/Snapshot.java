package dev.cachette;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedSet;

/**
 * Values read together and held in memory. Each is decoded when asked for, so one bad value spoils
 * no other.
 */
public final class Snapshot {
  private final NavigableMap<String, Entry> entries;
  private final List<RecordId> damaged;
  private final ValuePipeline pipeline;

  Snapshot(NavigableMap<String, Entry> entries, List<RecordId> damaged, ValuePipeline pipeline) {
    this.entries = entries;
    this.damaged = List.copyOf(damaged);
    this.pipeline = pipeline;
  }

  /** Returns the names that had a value. */
  public SortedSet<String> names() {
    return Collections.unmodifiableSortedSet(entries.navigableKeySet());
  }

  /** Returns what {@link Items#get} would have, without writing a migration back. */
  public <T> Optional<T> get(Item<T> item) {
    return pipeline.get(item, () -> pipeline.read(item, entries.get(item.name())));
  }

  /** Returns when a value expires, or empty if it never does or there was none. */
  public Optional<Instant> expiry(Item<?> item) {
    return Optional.ofNullable(entries.get(item.name()))
        .map(Entry::expires)
        .filter(time -> time != Entry.NEVER)
        .map(Instant::ofEpochMilli);
  }

  /** Returns when a value was set, by its writer's clock, or empty if there was none. */
  public Optional<Instant> written(Item<?> item) {
    return Optional.ofNullable(entries.get(item.name()))
        .map(Entry::written)
        .map(Instant::ofEpochMilli);
  }

  /** Returns the records that did not authenticate, whose names therefore cannot be known. */
  public List<RecordId> damaged() {
    return damaged;
  }
}
