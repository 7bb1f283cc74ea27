package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.error.DamagedException;
import dev.cachette.maintenance.RecordInspector;
import dev.cachette.maintenance.VaultCopier;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * Maintenance of a whole vault. Each call works a page at a time, while others keep using the
 * vault.
 */
public final class Maintenance {
  private final VaultContext context;
  private final SealedRecords records;
  private final RecordInspector inspector;
  private final LongConsumer progress;

  Maintenance(VaultContext context) {
    this(context, done -> {});
  }

  private Maintenance(VaultContext context, LongConsumer progress) {
    this.context = context;
    records = context.records();
    inspector = new RecordInspector(context.scopes());
    this.progress = progress;
  }

  /** What {@link #verify} found. */
  public static final class Report {
    private final long records;
    private final List<RecordId> damaged;

    private Report(long records, List<RecordId> damaged) {
      this.records = records;
      this.damaged = List.copyOf(damaged);
    }

    /** Returns how many records were looked at, besides the header. */
    public long records() {
      return records;
    }

    /** Returns those that did not authenticate, or that did but break the stored format. */
    public List<RecordId> damaged() {
      return damaged;
    }
  }

  /**
   * Returns a view that reports, after each page it verifies or copies, how many records are done.
   */
  public Maintenance withProgress(LongConsumer listener) {
    return new Maintenance(context, requireNonNull(listener));
  }

  /** Returns the version of the format that the vault is stored in. */
  public int formatVersion() {
    return Header.FORMAT;
  }

  /** Counts the records besides the header, by reading them all. */
  public long countRecords() {
    AtomicLong count = new AtomicLong();
    IdRange.RECORDS.pages(records.session(), page -> count.addAndGet(page.size()));
    return count.get();
  }

  /**
   * Authenticates the header and every record, and checks each record's form and place. It cannot
   * tell that one was deleted or rolled back.
   *
   * @throws DamagedException if the header, or the backend's own index, is damaged
   */
  public Report verify() {
    records.header().authenticate();
    records.session().checkIntegrity();
    AtomicLong count = new AtomicLong();
    List<RecordId> damaged = new ArrayList<>();
    records.pages(
        IdRange.RECORDS,
        page -> {
          for (OpenedRecord record : page) {
            if (inspector.findsDamage(record)) {
              damaged.add(record.id());
            }
          }
          progress.accept(count.addAndGet(page.size()));
        });
    return new Report(count.get(), damaged);
  }

  /**
   * Deletes a record for good, but only if {@link #verify} would report it now.
   *
   * @return false if it is sound or absent
   */
  public boolean removeDamaged(RecordId id) {
    Deadline deadline = Deadline.after(context.timeout());
    while (!id.equals(IdRange.HEADER)) {
      OpenedRecord record = records.read(id);
      if (!inspector.findsDamage(record)) {
        break;
      }
      if (records.commit(List.of(record.unchanged()), List.of(), List.of(id), deadline)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Copies the vault, still sealed, so that the same secrets open it. Under concurrent writes each
   * record is whole, but the copy is no snapshot. One that is cut short does not open, and can be
   * run again.
   *
   * @return how many records were copied
   * @throws VaultExistsException if the destination holds anything else
   * @throws DamagedException if this vault's header is damaged. Damaged records are copied as they
   *     are.
   */
  public long copyTo(Backend destination) {
    return VaultCopier.copy(records, context.timeout(), destination, progress);
  }

  /** Deletes now what expired over a minute ago, as an open vault does by itself now and then. */
  public void purge() {
    context.sweeper().sweepAll();
  }
}
