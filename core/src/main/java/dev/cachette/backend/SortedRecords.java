package dev.cachette.backend;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the backends that hold their records in a map have in common. */
final class SortedRecords {
  private static final int PAGE_BYTES = 4 << 20;

  private SortedRecords() {}

  static StoredRecord copy(StoredRecord record) {
    return new StoredRecord(
        record.id(), record.version(), record.bytes().clone(), record.expiryHint());
  }

  static @Nullable UUID version(Map<RecordId, StoredRecord> records, RecordId id) {
    StoredRecord found = records.get(id);
    return found == null ? null : found.version();
  }

  static boolean hold(Map<RecordId, StoredRecord> records, List<Batch.Check> checks) {
    return checks.stream()
        .allMatch(check -> Objects.equals(check.version(), version(records, check.id())));
  }

  static boolean due(StoredRecord record, long cutoffMillis) {
    return record.expiryHint() != StoredRecord.NEVER && record.expiryHint() <= cutoffMillis;
  }

  static List<StoredRecord> scan(
      NavigableMap<RecordId, StoredRecord> records, RecordId first, RecordId last, int limit) {
    List<StoredRecord> page = new ArrayList<>();
    long bytes = 0;
    for (StoredRecord record : records.tailMap(first).values()) {
      if (record.id().compareTo(last) > 0 || page.size() == limit || bytes >= PAGE_BYTES) {
        break;
      }
      page.add(copy(record));
      bytes += record.bytes().length;
    }
    return page;
  }
}
