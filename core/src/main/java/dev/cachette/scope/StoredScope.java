package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.MemoryReservation;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A scope as the backend has it. A namespace and a bucket differ only in their layout. */
public final class StoredScope implements Scope {
  private final Scopes vault;
  private final SealedRecords records;
  private final VaultClock clock;
  private final ScopeLayout layout;

  /** Computed on first use, so that a cached read needs no HMAC. A race only repeats the work. */
  private @Nullable IdRange group;

  StoredScope(Scopes vault, SealedRecords records, VaultClock clock, ScopeLayout layout) {
    this.vault = vault;
    this.records = records;
    this.clock = clock;
    this.layout = layout;
  }

  /** Returns another scope of the same vault. */
  public StoredScope sibling(ScopeLayout other) {
    return vault.get(other);
  }

  public ScopeLayout layout() {
    return layout;
  }

  public IdRange group() {
    IdRange known = group;
    if (known == null) {
      known = records.group(layout);
      group = known;
    }
    return known;
  }

  public RecordId id(String name) {
    return records.id(group(), layout, name);
  }

  /** Returns what a record of this scope holds, expired entries included. */
  public RecordContent load(RecordId id) {
    return load(id, this::id);
  }

  /** Does the same for the record of a name, whose id the caller has worked out. */
  public RecordContent load(RecordId id, String name) {
    return load(id, found -> layout.member(found).equals(layout.member(name)) ? id : id(found));
  }

  private RecordContent load(RecordId id, Function<String, RecordId> ids) {
    clock.confirm();
    ParsedRecord read;
    MemoryReservation memory = new MemoryReservation(vault.deadline);
    try (memory) {
      read = ParsedRecord.of(records.read(id, memory), layout, ids);
    } catch (OutOfMemoryError e) {
      throw memory.explain(e);
    }
    if (!layout.kind().oneRecord()) {
      vault.known.note(read);
    }
    if (read.damaged()) {
      throw OpenedRecord.damage(id);
    }
    RecordContent content = read.content();
    if (content == null) {
      confirmAbsence();
      return RecordContent.empty(layout);
    }
    return content;
  }

  /** A backend that has lost the whole vault must not pass for one that lacks an item. */
  private void confirmAbsence() {
    records.header().reload();
  }

  /**
   * Reports commits to any of this scope's records, and gaps in which anything may have changed.
   * The callbacks must return at once. Running the result stops them.
   */
  public Runnable listen(Consumer<RecordId> changed, Runnable gap) {
    return vault.listeners.listen(group(), changed, gap);
  }

  Runnable listen(EntrySubscription subscription) {
    return vault.listeners.listen(this, subscription);
  }

  /** Whether it was this open vault that wrote an entry. */
  public boolean wrote(Entry entry) {
    return vault.localWrites.wrote(entry);
  }

  /** Tells this vault's cache and watchers that an entry may have changed, ahead of any notice. */
  public void announceChange(String name) {
    records.notices().changed(List.of(id(name)));
  }

  /** Has a task run when this scope's vault closes. Running the result withdraws it. */
  public Runnable onClose(Runnable hook) {
    return vault.scheduler.onClose(hook);
  }

  /** Tells the failure handler of a damaged record that a listing passed over. */
  public void reportDamage(RecordId id) {
    vault.scheduler.report(OpenedRecord.damage(id));
  }

  @Override
  public @Nullable Entry get(String name) {
    return read(name);
  }

  @Override
  public @Nullable Entry read(String name) {
    Entry found = null;
    for (Entry entry : load(id(name), name).entries().values()) {
      if (entry.name().equals(name) && entry.liveAt(clock.millis())) {
        found = entry;
      } else {
        entry.value().release();
      }
    }
    return found;
  }

  @Override
  public void forEach(Consumer<Entry> entries, Consumer<RecordId> damaged) {
    Consumer<RecordContent> visitor =
        content -> {
          long now = clock.millis();
          for (Entry entry : content.entries().values()) {
            if (entry.liveAt(now)) {
              entries.accept(entry);
            } else {
              entry.value().release();
            }
          }
        };
    if (layout.kind().oneRecord()) {
      visitor.accept(load(id(""), ""));
      return;
    }
    clock.confirm();
    pages(page -> visit(page, visitor, damaged));
    confirmAbsence();
  }

  void pages(Consumer<List<OpenedRecord>> visitor) {
    records.pages(group(), visitor);
  }

  void visit(
      List<OpenedRecord> page, Consumer<RecordContent> contents, Consumer<RecordId> damaged) {
    for (OpenedRecord record : page) {
      ParsedRecord read = ParsedRecord.of(record, layout, this::id);
      if (read.damaged()) {
        damaged.accept(record.id());
      } else if (read.content() != null) {
        contents.accept(read.content());
      }
    }
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    vault.scheduler.requireOpen();
    return vault.transactions.run(this, Deadline.after(timeout), body);
  }

  @Override
  public List<StoredScope> sources() {
    return List.of(this);
  }
}
