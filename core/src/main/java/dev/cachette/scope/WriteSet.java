package dev.cachette.scope;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.seal.SealedRecords;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Turns changes to entries into changes to records. */
final class WriteSet {
  final List<SealedRecords.Put> puts = new ArrayList<>();
  final List<RecordId> deletes = new ArrayList<>();

  /** The write ids of the entries that are overwritten or removed. */
  final List<UUID> replaced = new ArrayList<>();

  /** What the records of one entry will be once this is committed. */
  final List<ParsedRecord> outcomes = new ArrayList<>();

  /** Applies changes to one record. Entries long expired go too, and an empty record is deleted. */
  void add(
      RecordId id,
      RecordContent before,
      Map<String, Optional<Entry>> changes,
      long now,
      long cutoff,
      boolean adopted) {
    Map<String, Entry> entries = new LinkedHashMap<>(before.entries());
    boolean changed = entries.values().removeIf(entry -> entry.keptUntil() <= cutoff);
    for (Map.Entry<String, Optional<Entry>> change : changes.entrySet()) {
      Entry old = entries.remove(change.getKey());
      Entry next = change.getValue().orElse(null);
      changed |= old != null || next != null;
      if (!adopted && old != null && (next == null || !next.writeId().equals(old.writeId()))) {
        replaced.add(old.writeId());
      }
      if (next != null) {
        entries.put(next.name(), old == null || adopted ? next : succeed(old, next, now));
      }
    }
    if (!changed) {
      return;
    }
    ParsedRecord outcome;
    if (entries.isEmpty()) {
      deletes.add(id);
      outcome = new ParsedRecord(new Batch.Check(id, null), null);
    } else {
      RecordContent after = new RecordContent(before.layout(), entries, before.extensions());
      SealedRecords.Put put = new SealedRecords.Put(id, after.encode(), after.expiryHint());
      puts.add(put);
      outcome = new ParsedRecord(new Batch.Check(id, put.version()), after);
    }
    if (!before.layout().kind().oneRecord()) {
      outcomes.add(outcome);
    }
  }

  private static Entry succeed(Entry old, Entry next, long now) {
    if (now < old.keptUntil()) {
      old.value().requireSchemaAtMost(next.value().schema());
    }
    // A write that keeps the expiry must not cost a later refresh its previous value.
    boolean keeps = next.expires() == old.expires() && next.keptUntil() == next.expires();
    return next.withKeptUntil(keeps ? old.keptUntil() : next.keptUntil())
        .withExtensions(old.extensions());
  }
}
