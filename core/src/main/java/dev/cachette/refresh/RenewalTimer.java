package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;

import dev.cachette.lease.StoredLease;
import dev.cachette.record.Entry;
import dev.cachette.scope.EntrySubscription;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Follows one stored value: has it kept past its expiry, and says when it is due for renewal. */
final class RenewalTimer {
  private final RefreshedItem<?> target;
  private final Consumer<UUID> due;
  private final Scheduler scheduler;
  private @Nullable EntrySubscription subscription;
  private Runnable cancel = () -> {};

  /** Plans are made one at a time, so that an older one cannot replace a newer one's timer. */
  private boolean planning = true;

  private boolean outdated;
  private boolean closed;

  /** {@code due} is given the write id of the value to replace. */
  RenewalTimer(RefreshedItem<?> target, Consumer<UUID> due) {
    this.target = target;
    this.due = due;
    scheduler = target.internals().scheduler();
  }

  /** It follows writes, not values: an equal value can have another expiry. */
  void start() {
    subscription =
        EntrySubscription.start(
            target.internals().scope(),
            target.item().name(),
            () -> {},
            () -> planAfter(Duration.ZERO));
    plan();
    planned();
  }

  synchronized void planAfter(Duration delay) {
    if (!delay.isZero()) {
      replace(() -> scheduler.tick(delay, () -> planAfter(Duration.ZERO)));
    } else {
      outdated = true;
      if (!planning) {
        planned();
      }
    }
  }

  private synchronized void planned() {
    planning = outdated && !closed;
    if (planning) {
      scheduler.execute(this::planOrRetry);
    }
  }

  private void planOrRetry() {
    try {
      synchronized (this) {
        outdated = false;
        if (closed) {
          return;
        }
      }
      plan();
    } catch (RuntimeException | Error e) {
      target.report(e);
      planAfter(target.policy().backoff(LoaderCall.isOutage(e) ? 0 : Integer.MAX_VALUE));
    } finally {
      planned();
    }
  }

  private void plan() {
    EntrySubscription changes = requireNonNull(subscription);
    changes.reading();
    Optional<Entry> entry =
        target.transact(
            (items, draft) ->
                draft.writable(target.item().name())
                    ? Optional.ofNullable(target.keep(draft))
                    : Optional.empty());
    changes.saw(entry.orElse(null));
    long time = entry.map(target.policy()::due).orElse(Entry.NEVER);
    UUID writeId = entry.map(Entry::writeId).orElse(StoredLease.NO_SUBJECT);
    replace(() -> scheduler.at(time, () -> due.accept(writeId)));
  }

  private synchronized void replace(Supplier<Runnable> timer) {
    cancel.run();
    if (!closed) {
      cancel = timer.get();
    }
  }

  synchronized void close() {
    closed = true;
    cancel.run();
    if (subscription != null) {
      subscription.close();
    }
  }
}
