package dev.cachette.refresh;

import dev.cachette.record.Entry;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.SerialExecutor;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Follows the stored value: has it kept past its expiry, and says when it is due for renewal. */
final class RenewalTimer {
  private final RefreshedItem<?> target;
  private final Consumer<UUID> due;
  private final Scheduler scheduler;
  private final SerialExecutor serial;
  private final List<Runnable> registrations = new CopyOnWriteArrayList<>();
  private Runnable cancel = () -> {};
  private boolean queued;
  private boolean closed;

  /** {@code due} is given the write id of the value to replace. */
  RenewalTimer(RefreshedItem<?> target, Consumer<UUID> due) {
    this.target = target;
    this.due = due;
    scheduler = target.internals().scheduler();
    serial = new SerialExecutor(scheduler);
  }

  /** It follows writes, not values: an equal value can have another expiry. */
  void start() {
    Runnable changed = () -> planAfter(Duration.ZERO);
    for (StoredScope source : target.internals().scope().sources()) {
      registrations.add(source.listen(target.item().name(), id -> changed.run(), changed));
    }
    plan();
    // That plan may have replaced the timer of a newer one.
    changed.run();
  }

  synchronized void planAfter(Duration delay) {
    if (!delay.isZero()) {
      replace(() -> scheduler.after(delay, () -> planAfter(Duration.ZERO)));
    } else if (!queued) {
      queued = true;
      serial.execute(this::planOrRetry);
    }
  }

  private void planOrRetry() {
    try {
      if (dequeue()) {
        plan();
      }
    } catch (RuntimeException | Error e) {
      target.report(e);
      planAfter(target.policy().backoff(LoaderCall.isOutage(e) ? 0 : Integer.MAX_VALUE));
    }
  }

  private void plan() {
    Optional<Entry> entry =
        target.transact(
            (items, draft) ->
                draft.writable(target.item().name())
                    ? Optional.ofNullable(target.keep(draft))
                    : Optional.empty());
    replace(
        () ->
            entry
                .map(found -> scheduler.at(target.policy().due(found), () -> fire(found.writeId())))
                .orElse(() -> {}));
  }

  private synchronized void fire(UUID writeId) {
    if (!closed) {
      due.accept(writeId);
    }
  }

  private synchronized void replace(Supplier<Runnable> timer) {
    cancel.run();
    if (!closed) {
      cancel = timer.get();
    }
  }

  /** Returns whether the plan is still wanted. */
  private synchronized boolean dequeue() {
    queued = false;
    return !closed;
  }

  synchronized void close() {
    closed = true;
    cancel.run();
    registrations.forEach(Runnable::run);
  }
}
