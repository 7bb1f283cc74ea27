package dev.cachette.scope;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.VaultClock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** One try at a transaction: the records it has read, and the drafts that it will commit. */
final class Transaction implements AutoCloseable {
  private final SealedRecords records;
  private final VaultClock clock;
  private final LocalWrites localWrites;
  final Admission admission;
  private final Map<RecordId, ParsedRecord> reads = new HashMap<>();
  private final Map<ScopeLayout, StoredDraft> drafts = new LinkedHashMap<>();

  Transaction(
      SealedRecords records, VaultClock clock, LocalWrites localWrites, Admission admission) {
    this.records = records;
    this.clock = clock;
    this.localWrites = localWrites;
    this.admission = admission;
  }

  StoredDraft draft(StoredScope scope) {
    return drafts.computeIfAbsent(
        scope.layout(), layout -> new StoredDraft(this, scope, clock, localWrites::newWriteId));
  }

  ParsedRecord read(RecordId id, StoredDraft owner) {
    fetch(Map.of(id, owner));
    return requireNonNull(reads.get(id));
  }

  /** Reads in one call those of the records that have not been read yet, each for its draft. */
  void fetch(Map<RecordId, StoredDraft> owners) {
    fetch(owners, false);
  }

  private void fetch(Map<RecordId, StoredDraft> owners, boolean replaced) {
    List<RecordId> unread = new ArrayList<>(owners.keySet());
    unread.removeIf(reads::containsKey);
    if (unread.isEmpty()) {
      return;
    }
    admission.queueForFirst(unread.get(0));
    for (OpenedRecord record : records.readAll(unread, admission.memory)) {
      StoredDraft owner = requireNonNull(owners.get(record.id()));
      reads.put(record.id(), ParsedRecord.of(record, owner.layout(), owner::id, replaced));
    }
  }

  /** Turns the drafts into the records to write. */
  WriteSet prepare() {
    Map<RecordId, StoredDraft> touched = new LinkedHashMap<>();
    drafts.values().forEach(draft -> draft.touched().forEach(id -> touched.put(id, draft)));
    // The body has ended, so nobody will ask for the old value of an item that it wrote unread.
    fetch(touched, true);
    WriteSet writes = new WriteSet();
    drafts.values().forEach(draft -> draft.addTo(writes));
    return writes;
  }

  /**
   * Whether what was read is still so. A failure counts only if the state that caused it existed.
   */
  boolean readsHold() {
    return reads.isEmpty() || commit(new WriteSet());
  }

  boolean commit(WriteSet writes) {
    List<Batch.Check> checks = new ArrayList<>(reads.size());
    reads.values().forEach(read -> checks.add(read.unchanged()));
    List<UUID> replaced = records.notices().anyoneListening() ? writes.replaced : List.of();
    localWrites.replacing(replaced);
    boolean committed = false;
    try {
      committed = records.commit(checks, writes.puts, writes.deletes, admission.deadline);
      return committed;
    } catch (OutOfMemoryError e) {
      throw new OutcomeUnknownException(
          "The heap ran out during a commit, which may have applied. Read before repeating it, and raise the heap's size with -Xmx.",
          admission.memory.explain(e));
    } finally {
      writes.puts.forEach(put -> Wipe.bytes(put.plaintext()));
      if (!committed) {
        localWrites.didNotReplace(replaced);
      }
    }
  }

  @Override
  public void close() {
    drafts.values().forEach(StoredDraft::end);
    for (ParsedRecord read : reads.values()) {
      if (read.content() != null) {
        read.content().release();
      }
    }
  }
}
