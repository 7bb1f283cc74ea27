package dev.cachette.scope;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * What the records that a vault lately read or wrote held, without their values. A write can then
 * skip its read, and commit under a check of the version that it expects. A wrong guess fails that
 * check, so it costs only time. Safe for threads.
 */
final class KnownRecords {
  private static final int MOST = 4096;
  private static final byte[] NO_VALUE = {};

  /** Held softly, so that a thousand busy vaults cannot fill the heap with these. */
  private volatile SoftReference<Map<RecordId, ParsedRecord>> outlines = new SoftReference<>(null);

  private final Confidence stillAsKnown = new Confidence();
  private final Confidence absentIfUnknown = new Confidence();

  /** How one kind of guess has fared lately. A miss costs about twice what a hit saves. */
  private static final class Confidence {
    private static final int FULL = 4;
    private final AtomicInteger level = new AtomicInteger(FULL);

    boolean high() {
      return level.get() >= FULL - 1;
    }

    void count(boolean hit) {
      level.updateAndGet(old -> hit ? Math.min(FULL, old + 1) : Math.max(0, old - 2));
    }
  }

  private Map<RecordId, ParsedRecord> outlines() {
    Map<RecordId, ParsedRecord> held = outlines.get();
    if (held == null) {
      held = new ConcurrentHashMap<>();
      outlines = new SoftReference<>(held);
    }
    return held;
  }

  /** Returns what a record is expected to be, or null if it had better be read. */
  @Nullable ParsedRecord guess(RecordId id) {
    ParsedRecord known = outlines().get(id);
    if (known != null) {
      return stillAsKnown.high() ? known : null;
    }
    return absentIfUnknown.high() ? new ParsedRecord(new Batch.Check(id, null), null) : null;
  }

  /** Learns whether a guess was right, or would have been, from the state that a write found. */
  void score(Batch.Check found) {
    ParsedRecord known = outlines().get(found.id());
    if (known == null) {
      absentIfUnknown.count(found.version() == null);
    } else {
      stillAsKnown.count(known.unchanged().equals(found));
    }
  }

  /** Remembers a record that has one entry or is absent, and forgets one that is damaged. */
  void note(ParsedRecord record) {
    Map<RecordId, ParsedRecord> held = outlines();
    RecordId id = record.unchanged().id();
    if (record.damaged()) {
      held.remove(id);
      return;
    }
    ParsedRecord known = held.get(id);
    if (known == null && held.size() >= MOST) {
      held.clear();
    }
    if (known == null || !known.unchanged().equals(record.unchanged())) {
      held.put(id, withoutValue(record));
    }
  }

  private static ParsedRecord withoutValue(ParsedRecord record) {
    RecordContent content = record.content();
    if (content == null) {
      return record;
    }
    Entry entry = content.entries().values().iterator().next();
    EncodedValue none = new EncodedValue(entry.value().kind(), entry.value().schema(), NO_VALUE);
    return new ParsedRecord(
        record.unchanged(),
        new RecordContent(
            content.layout(), Map.of(entry.name(), entry.withValue(none)), content.extensions()));
  }
}
