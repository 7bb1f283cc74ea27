package dev.cachette.seal;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Batches that are committed as one. None writes what another checks or writes, so applying them
 * together is the same as applying them in any order.
 */
final class CommitGroup {
  /** Up to this size PostgreSQL locks single records, and every backend's notice names them all. */
  private static final int MOST_WRITTEN = 16;

  private static final int MOST_CHECKED = 32;
  private static final int MOST_BYTES = 256 << 10;

  private final Set<Batch.Check> checks = new LinkedHashSet<>();
  private final List<StoredRecord> puts = new ArrayList<>();
  private final List<RecordId> deletes = new ArrayList<>();
  private final Set<RecordId> checked = new HashSet<>();
  private final Set<RecordId> written = new HashSet<>();
  private long bytes;

  /** Whether a batch writes something, and leaves room for another like it. */
  static boolean suits(Batch batch) {
    int writes = batch.puts().size() + batch.deletes().size();
    return writes > 0
        && writes <= MOST_WRITTEN / 2
        && batch.checks().size() <= MOST_CHECKED / 2
        && size(batch) <= MOST_BYTES / 2;
  }

  private static long size(Batch batch) {
    long size = 0;
    for (StoredRecord put : batch.puts()) {
      size += put.bytes().length;
    }
    return size;
  }

  boolean full() {
    return written.size() == MOST_WRITTEN;
  }

  /** Adds a batch, unless it does not fit or depends on one that is here. */
  boolean add(Batch batch) {
    List<RecordId> writes = batch.written();
    if (written.size() + writes.size() > MOST_WRITTEN
        || checks.size() + batch.checks().size() > MOST_CHECKED
        || bytes + size(batch) > MOST_BYTES
        || writes.stream().anyMatch(id -> written.contains(id) || checked.contains(id))
        || batch.checks().stream().anyMatch(check -> written.contains(check.id()))) {
      return false;
    }
    checks.addAll(batch.checks());
    batch.checks().forEach(check -> checked.add(check.id()));
    puts.addAll(batch.puts());
    deletes.addAll(batch.deletes());
    written.addAll(writes);
    bytes += size(batch);
    return true;
  }

  Batch batch() {
    return new Batch(List.copyOf(checks), puts, deletes);
  }
}
