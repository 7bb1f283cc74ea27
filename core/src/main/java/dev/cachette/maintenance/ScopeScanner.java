package dev.cachette.maintenance;

import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeKind;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.OpenedRecord;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.VaultClock;
import java.util.Collections;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Finds a vault's scopes by opening one record of each group and skipping the rest. */
public final class ScopeScanner {
  private final SealedRecords records;
  private final RecordInspector inspector;
  private final VaultClock clock;
  private final Consumer<DamagedException> report;

  public ScopeScanner(
      SealedRecords records,
      RecordInspector inspector,
      VaultClock clock,
      Consumer<DamagedException> report) {
    this.records = records;
    this.inspector = inspector;
    this.clock = clock;
    this.report = report;
  }

  /** Returns the names of the scopes of a kind that hold an unexpired entry. */
  public SortedSet<String> names(ScopeKind kind) {
    clock.confirm();
    SortedSet<String> names = new TreeSet<>();
    walk(
        IdRange.RECORDS,
        Long.MAX_VALUE,
        report,
        content -> {
          if (content.layout().kind() != kind) {
            return true;
          }
          long now = clock.millis();
          return content.entries().values().stream().anyMatch(entry -> entry.liveAt(now))
              && names.add(content.layout().name());
        });
    records.header().reload();
    return Collections.unmodifiableSortedSet(names);
  }

  /**
   * Shows records to a visitor, which returns true to skip the rest of their group.
   *
   * @return the range that is left after {@code most} records, if any is
   */
  Optional<IdRange> walk(
      IdRange range,
      long most,
      Consumer<DamagedException> damaged,
      Predicate<RecordContent> visitor) {
    Optional<IdRange> left = Optional.of(range);
    for (long count = 0; count < most && left.isPresent(); count++) {
      Deadline.checkInterrupt();
      Optional<StoredRecord> stored = left.get().firstIn(records.session());
      if (stored.isEmpty()) {
        return Optional.empty();
      }
      RecordId id = stored.get().id();
      left =
          range.after(
              visit(records.open(stored.get()), damaged, visitor)
                  ? IdRange.groupOf(id).last()
                  : id);
    }
    return left;
  }

  private boolean visit(
      OpenedRecord record, Consumer<DamagedException> damaged, Predicate<RecordContent> visitor) {
    RecordContent content;
    try {
      content = inspector.inspect(record);
    } catch (DamagedException e) {
      damaged.accept(e);
      return false;
    } catch (NewerFormatException e) {
      // A kind of scope that later versions added.
      return true;
    }
    return content != null && visitor.test(content);
  }
}
