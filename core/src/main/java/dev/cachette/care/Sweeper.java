package dev.cachette.care;

import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.Kind;
import dev.cachette.scope.Host;
import dev.cachette.seal.Range;
import java.time.Duration;
import java.util.Optional;
import java.util.function.LongSupplier;

/** Takes expired items out of the backend, whether or not anyone reads them. */
public final class Sweeper {
  private static final Duration FIRST = Duration.ofSeconds(2);
  private static final Duration INTERVAL = Duration.ofSeconds(30);
  private static final int GROUPS_A_ROUND = 100;

  private final Host host;

  public Sweeper(Host host) {
    this.host = host;
  }

  /**
   * Sweeps now and then. The first round starts anywhere, so that short runs cover a large vault.
   */
  public void start() {
    host.background()
        .after(
            FIRST,
            () -> {
              RecordId anywhere =
                  Range.groupOf(RecordId.of(Randomness.bytes(RecordId.LENGTH))).last();
              round(Range.RECORDS.after(anywhere).orElse(Range.RECORDS), true);
            });
  }

  private void round(Range range, boolean wrap) {
    Optional<Range> left = Optional.of(range);
    try {
      left = sweep(range, GROUPS_A_ROUND, host.clock()::cutoff);
      if (left.isEmpty() && wrap) {
        left = sweep(Range.RECORDS, GROUPS_A_ROUND, host.clock()::cutoff);
      }
    } catch (ReadOnlyException | NewerFormatException e) {
      // Nobody asked for a write, so being unable to make one is no failure. It may pass, too.
      left = Optional.of(range);
    } catch (RuntimeException | Error e) {
      host.background().report(e);
    }
    Range next = left.orElse(Range.RECORDS);
    host.background().after(INTERVAL, () -> round(next, false));
  }

  public void sweepAll() {
    sweep(Range.RECORDS, Long.MAX_VALUE, host.clock()::requestedCutoff);
  }

  /** The backend purges whole records. A bucket that also holds live items has to be rewritten. */
  private Optional<Range> sweep(Range range, long groups, LongSupplier upTo) {
    host.records().header().reload();
    host.records().requireWritable();
    host.clock().measure();
    long cutoff = upTo.getAsLong();
    host.records().session().purge(cutoff);
    return new Groups(host)
        .walk(
            range,
            groups,
            damage -> {},
            content -> {
              if (content.layout().kind() == Kind.BUCKET
                  && content.entries().values().stream()
                      .anyMatch(entry -> entry.keptUntil() <= cutoff)) {
                host.scope(content.layout())
                    .edit(host.timeout(), draft -> draft.tidyBucket(cutoff));
              }
              return true;
            });
  }
}
