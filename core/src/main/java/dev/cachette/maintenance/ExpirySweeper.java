package dev.cachette.maintenance;

import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.NewerFormatException;
import dev.cachette.lease.AbandonedLeases;
import dev.cachette.record.ScopeKind;
import dev.cachette.scope.Scopes;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/** Takes expired items out of the backend, whether or not anyone reads them. */
public final class ExpirySweeper {
  private static final Duration FIRST = Duration.ofSeconds(2);
  private static final Duration INTERVAL = Duration.ofSeconds(30);
  private static final int GROUPS_A_ROUND = 100;

  /** Many vaults sweep less often, so that together they start about one round a second. */
  private static final Duration SHARE = Duration.ofSeconds(1);

  private static final AtomicInteger SWEEPING = new AtomicInteger();

  private final SealedRecords records;
  private final Scopes scopes;
  private final ScopeScanner scanner;
  private final VaultClock clock;
  private final Scheduler scheduler;
  private final Duration timeout;

  public ExpirySweeper(
      SealedRecords records,
      Scopes scopes,
      ScopeScanner scanner,
      VaultClock clock,
      Scheduler scheduler,
      Duration timeout) {
    this.records = records;
    this.scopes = scopes;
    this.scanner = scanner;
    this.clock = clock;
    this.scheduler = scheduler;
    this.timeout = timeout;
  }

  /**
   * Sweeps now and then. The first round starts anywhere, so that short runs cover a large vault.
   */
  public void start() {
    scheduler.onClose(SWEEPING::decrementAndGet);
    int others = SWEEPING.getAndIncrement();
    scheduler.after(
        FIRST.plus(SHARE.multipliedBy(ThreadLocalRandom.current().nextInt(others + 1))),
        () -> {
          RecordId anywhere =
              IdRange.groupOf(RecordId.of(Randomness.bytes(RecordId.LENGTH))).last();
          round(IdRange.RECORDS.after(anywhere).orElse(IdRange.RECORDS), true);
        });
  }

  private void round(IdRange range, boolean wrap) {
    Optional<IdRange> left = Optional.of(range);
    try {
      left = sweep(range, GROUPS_A_ROUND, clock::cutoff);
      if (left.isEmpty() && wrap) {
        left = sweep(IdRange.RECORDS, GROUPS_A_ROUND, clock::cutoff);
      }
    } catch (ReadOnlyException | NewerFormatException e) {
      // Nobody asked for a write, so being unable to make one is no failure. It may pass, too.
      left = Optional.of(range);
    } catch (RuntimeException | Error e) {
      scheduler.report(e);
    }
    IdRange next = left.orElse(IdRange.RECORDS);
    scheduler.after(
        Collections.max(List.of(INTERVAL, SHARE.multipliedBy(SWEEPING.get()))),
        () -> round(next, false));
  }

  public void sweepAll() {
    sweep(IdRange.RECORDS, Long.MAX_VALUE, clock::requestedCutoff);
  }

  /** The backend purges whole records. A bucket that also holds live items has to be rewritten. */
  private Optional<IdRange> sweep(IdRange range, long groups, LongSupplier upTo) {
    records.header().reload();
    records.requireWritable();
    clock.measure();
    long cutoff = upTo.getAsLong();
    records.session().purge(cutoff);
    return scanner.walk(
        range,
        groups,
        damage -> {},
        content -> {
          if (content.layout().kind() == ScopeKind.BUCKET
              && content.entries().values().stream()
                  .anyMatch(entry -> entry.keptUntil() <= cutoff)) {
            scopes.get(content.layout()).edit(timeout, draft -> draft.tidyBucket(cutoff));
          }
          if (content.layout().kind().holdsLeases()) {
            new AbandonedLeases(scopes.get(content.layout()), timeout).remove(cutoff);
          }
          return true;
        });
  }
}
