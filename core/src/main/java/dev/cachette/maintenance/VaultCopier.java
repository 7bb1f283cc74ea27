package dev.cachette.maintenance;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.seal.Commits;
import dev.cachette.seal.CopyMarker;
import dev.cachette.seal.HeaderTracker;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.SealedRecords;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Copies envelopes as they are. The destination is marked incomplete until its header lands. */
public final class VaultCopier {
  private static final int TRIES = 5;

  private final SealedRecords records;
  private final Duration timeout;
  private final Backend.Session target;
  private final HeaderTracker header;

  private VaultCopier(SealedRecords records, Duration timeout, Backend.Session target) {
    this.records = records;
    this.timeout = timeout;
    this.target = target;
    header = records.header();
  }

  /** Returns how many records were copied. */
  public static long copy(
      SealedRecords records, Duration timeout, Backend destination, LongConsumer progress) {
    try (Backend.Session target = destination.connect(timeout)) {
      return new VaultCopier(records, timeout, target).run(progress);
    }
  }

  private long run(LongConsumer progress) {
    records.session().checkIntegrity();
    for (int tries = 0; tries < TRIES; tries++) {
      StoredRecord source = header.reload();
      // A header can rot and keep its version, and a copy of that one would never open.
      header.authenticate();
      UUID claim = claim();
      // What an earlier try left may since have been removed, or be under a dropped epoch.
      IdRange.RECORDS.pages(
          target, page -> write(claim, List.of(), page.stream().map(StoredRecord::id).toList()));
      AtomicLong count = new AtomicLong();
      IdRange.RECORDS.pages(
          records.session(),
          page -> {
            write(
                claim,
                page.stream()
                    .map(
                        record ->
                            new StoredRecord(
                                record.id(), Randomness.id(), record.bytes(), record.expiryHint()))
                    .toList(),
                List.of());
            progress.accept(count.addAndGet(page.size()));
          });
      if (header.reload().version().equals(source.version())) {
        write(claim, List.of(Commits.header(source.bytes())), List.of());
        return count.get();
      }
    }
    throw new OperationTimeoutException(
        "The vault's keys kept changing, so the copy is incomplete. Run it again when no rotation is under way.");
  }

  /** Takes an empty destination, or an unfinished copy of this same vault. */
  private UUID claim() {
    StoredRecord marker = Commits.header(CopyMarker.of(header.keyring().header().vaultId()));
    Optional<StoredRecord> found = target.read(IdRange.HEADER);
    boolean free =
        found.isPresent()
            ? Arrays.equals(found.get().bytes(), marker.bytes())
            : IdRange.RECORDS.firstIn(target).isEmpty();
    UUID version = found.map(StoredRecord::version).orElse(null);
    if (!free || !Commits.commit(target, Commits.replacing(version, marker), timeout)) {
      throw taken();
    }
    return marker.version();
  }

  private void write(UUID claim, List<StoredRecord> puts, List<RecordId> deletes) {
    Batch batch = new Batch(List.of(new Batch.Check(IdRange.HEADER, claim)), puts, deletes);
    if (!Commits.commit(target, batch, timeout)) {
      throw taken();
    }
  }

  private static VaultExistsException taken() {
    return new VaultExistsException(
        "The destination holds a vault, or another copy is being made to it. Choose an empty one.");
  }
}
