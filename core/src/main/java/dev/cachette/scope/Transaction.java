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
  private final KnownRecords known;
  final Admission admission;
  private final Map<RecordId, ParsedRecord> reads = new HashMap<>();
  private final Map<ScopeLayout, StoredDraft> drafts = new LinkedHashMap<>();

  /**
   * The records in {@code reads} that were not read, but taken to be as the vault last knew them.
   */
  private final List<RecordId> guessed = new ArrayList<>(0);

  private boolean mayGuess = true;

  Transaction(
      SealedRecords records,
      VaultClock clock,
      LocalWrites localWrites,
      KnownRecords known,
      Admission admission) {
    this.known = known;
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
    if (!reads.containsKey(id)) {
      fetch(Map.of(id, owner));
    }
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
    if (replaced && mayGuess && guess(unread, owners)) {
      return;
    }
    for (OpenedRecord record : records.readAll(unread, admission.memory)) {
      StoredDraft owner = requireNonNull(owners.get(record.id()));
      ParsedRecord read = ParsedRecord.of(record, owner.layout(), owner::id, replaced);
      reads.put(record.id(), read);
      if (replaced && owner.overwrites(record.id())) {
        known.score(read.unchanged());
      }
      if (!owner.layout().kind().oneRecord()) {
        known.note(read);
      }
    }
  }

  /** Guesses all the records or none, since one read costs about as much as several. */
  private boolean guess(List<RecordId> ids, Map<RecordId, StoredDraft> owners) {
    for (RecordId id : ids) {
      ParsedRecord guess = requireNonNull(owners.get(id)).overwrites(id) ? known.guess(id) : null;
      if (guess == null) {
        dropGuesses();
        return false;
      }
      guessed.add(id);
      reads.put(id, guess);
    }
    return true;
  }

  /**
   * Has the next {@link #prepare} read what the last one guessed. Returns false if that is nothing.
   */
  boolean dropGuesses() {
    boolean any = !guessed.isEmpty();
    guessed.forEach(reads::remove);
    guessed.clear();
    mayGuess = false;
    return any;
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

  /** Whether what was read is still so. */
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
      if (committed) {
        guessed.forEach(id -> known.score(requireNonNull(reads.get(id)).unchanged()));
        writes.outcomes.forEach(known::note);
      }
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
