package dev.cachette.care;

import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.Content;
import dev.cachette.record.Kind;
import dev.cachette.scope.Host;
import dev.cachette.seal.Opened;
import dev.cachette.seal.Range;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import java.util.Collections;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Finds a vault's scopes by opening one record of each group and skipping the rest. */
public final class Groups {
  private final Host host;
  private final SealedRecords records;

  public Groups(Host host) {
    this.host = host;
    records = host.records();
  }

  /** Returns the names of the scopes of a kind that hold an unexpired entry. */
  public SortedSet<String> names(Kind kind) {
    host.clock().confirm();
    SortedSet<String> names = new TreeSet<>();
    walk(
        Range.RECORDS,
        Long.MAX_VALUE,
        host.background()::report,
        content -> {
          if (content.layout().kind() != kind) {
            return true;
          }
          long now = host.clock().millis();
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
  Optional<Range> walk(
      Range range, long most, Consumer<DamagedException> damaged, Predicate<Content> visitor) {
    Optional<Range> left = Optional.of(range);
    for (long count = 0; count < most && left.isPresent(); count++) {
      Deadline.checkInterrupt();
      Optional<StoredRecord> stored = left.get().firstIn(records.session());
      if (stored.isEmpty()) {
        return Optional.empty();
      }
      RecordId id = stored.get().id();
      left =
          range.after(
              visit(records.open(stored.get()), damaged, visitor) ? Range.groupOf(id).last() : id);
    }
    return left;
  }

  private boolean visit(
      Opened record, Consumer<DamagedException> damaged, Predicate<Content> visitor) {
    Content content;
    try {
      content = Inspection.inspect(host, record);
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
