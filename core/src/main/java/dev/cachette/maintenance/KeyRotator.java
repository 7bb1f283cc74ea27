package dev.cachette.maintenance;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.envelope.Envelope;
import dev.cachette.crypto.keyring.HeaderRevision;
import dev.cachette.error.DamagedException;
import dev.cachette.seal.HeaderTracker;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Re-seals every record under the current epoch, then drops the older epoch keys. */
public final class KeyRotator {
  private final Duration timeout;
  private final SealedRecords records;
  private final HeaderTracker header;

  public KeyRotator(SealedRecords records, Duration timeout) {
    this.records = records;
    this.timeout = timeout;
    header = records.header();
  }

  /** Whether older epoch keys are still held, so that a pass has yet to finish. */
  public boolean unfinished() {
    header.reload();
    return header.keyring().oldestEpoch() < header.keyring().header().epoch();
  }

  /** Starts an epoch unless one is unfinished, and finishes it. */
  public void rotate(LongConsumer progress) {
    records.requireWritable();
    if (!unfinished()) {
      header.revise(Deadline.after(timeout), HeaderRevision::startEpoch, () -> {});
    }
    finish(progress, "");
  }

  /**
   * Commits check the header, so once an epoch is current nothing lands under an older one, and one
   * pass is enough.
   *
   * @param done what has already happened, to start a message
   */
  void finish(LongConsumer progress, String done) {
    int epoch = header.keyring().header().epoch();
    Set<RecordId> damaged = new HashSet<>();
    AtomicLong count = new AtomicLong();
    // A record that the pass cannot see would be lost for good with its key.
    try {
      records.session().checkIntegrity();
    } catch (DamagedException e) {
      throw new DamagedException(done + e.getMessage() + " Then rotate again.", e);
    }
    IdRange.RECORDS.pages(
        records.session(),
        page -> {
          reseal(page, epoch, damaged, Deadline.after(timeout));
          progress.accept(count.addAndGet(page.size()));
        });
    if (!damaged.isEmpty()) {
      throw new DamagedException(
          done
              + "Every sound record is re-sealed, but the old keys were kept for "
              + damaged.size()
              + " that did not open. Until they are dropped, a removed secret can still forge records. Verify the vault, restore or remove those records, and rotate again.");
    }
    header.revise(Deadline.after(timeout), revision -> revision.dropEpochsBelow(epoch), () -> {});
  }

  /** After a conflict the halves go separately, so that one busy record does not hold up a page. */
  private void reseal(
      List<StoredRecord> page, int epoch, Set<RecordId> damaged, Deadline deadline) {
    List<OpenedRecord> opened = new ArrayList<>();
    List<Batch.Check> checks = new ArrayList<>();
    List<SealedRecords.Put> puts = new ArrayList<>();
    try {
      for (StoredRecord stored : page) {
        OpenedRecord record = records.open(stored);
        opened.add(record);
        if (record.damaged()) {
          damaged.add(record.id());
        } else if (record.plaintext() != null && Envelope.epoch(stored.bytes()) < epoch) {
          checks.add(record.unchanged());
          puts.add(new SealedRecords.Put(record.id(), record.plaintext(), record.expiryHint()));
        }
      }
      if (puts.isEmpty() || records.commit(checks, puts, List.of(), deadline)) {
        return;
      }
    } finally {
      opened.forEach(OpenedRecord::wipe);
    }
    List<RecordId> ids = puts.stream().map(SealedRecords.Put::id).toList();
    for (List<RecordId> half :
        List.of(ids.subList(0, ids.size() / 2), ids.subList(ids.size() / 2, ids.size()))) {
      if (!half.isEmpty()) {
        reseal(List.copyOf(records.session().readAll(half).values()), epoch, damaged, deadline);
      }
    }
  }
}
