package dev.cachette.refresh;

import dev.cachette.lease.Lease;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.lease.StoredLease;
import dev.cachette.lock.Locker;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.Signal;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gets a usable value stored, by loading it or by waiting for whoever is. Callers share one flight.
 */
final class SingleFlight<T> {
  private static final Duration LOCK_LOOK = Duration.ofMillis(500);

  private final RefreshedItem<T> target;
  private final Loader<T> loader;
  private final Scheduler scheduler;
  private final Consumer<Duration> landed;
  private final LeaseAcquirer acquirer;
  private final Signal signal = new Signal();
  private @Nullable CompletableFuture<Boolean> current;
  private @Nullable InterruptibleTask work;
  private volatile @Nullable LoaderCall<T> load;
  private volatile boolean closed;

  // Only the flight under way touches these.
  private int failures;
  private @Nullable Throwable lastLoaderFailure;

  /** What one transaction found. There is no outcome if it did not try for the lease. */
  private record Finding<T>(
      RefreshedItem.StoredState<T> stored,
      boolean needed,
      LeaseAcquirer.@Nullable Outcome outcome) {}

  /**
   * After each flight, {@code landed} is told how long to wait before another of its own accord.
   */
  SingleFlight(RefreshedItem<T> target, Loader<T> loader, Consumer<Duration> landed) {
    this.target = target;
    this.loader = loader;
    this.landed = landed;
    scheduler = target.internals().scheduler();
    acquirer =
        new LeaseAcquirer(
            target.internals().leases(), target.item().name(), target.policy().lease());
  }

  /**
   * Joins the flight under way, whatever it is for, or starts one.
   *
   * @param rejected the write id of a value that will not do although it has not expired
   * @return whether the loader ran or the item was removed, so that absence is an answer
   */
  synchronized Future<Boolean> join(UUID rejected) {
    requireOpen();
    if (inLoader()) {
      throw new IllegalStateException(
          "A loader asked its own refresher for the value that it is to load. Use the previous value that it is given.");
    }
    if (current == null) {
      CompletableFuture<Boolean> flight = new CompletableFuture<>();
      current = flight;
      work = new InterruptibleTask(() -> run(rejected, flight));
      scheduler.execute(work);
    }
    return current;
  }

  private boolean inLoader() {
    LoaderCall<T> running = load;
    return running != null && running.runsHere();
  }

  private void run(UUID rejected, CompletableFuture<Boolean> flight) {
    try {
      Finding<T> last = fly(rejected);
      if (last.outcome() instanceof LeaseAcquirer.Refused rest) {
        land(rest.left());
        flight.completeExceptionally(
            new RefreshFailedException(
                "The last load failed, and the next may start in "
                    + rest.left().toMillis()
                    + " ms. Try again then.",
                lastLoaderFailure));
        return;
      }
      failures = 0;
      lastLoaderFailure = null;
      land(Duration.ZERO);
      flight.complete(last.needed() || last.stored().absent());
    } catch (RuntimeException | Error e) {
      lastLoaderFailure =
          e instanceof RefreshFailedException failed ? failed.loaderFailure().orElse(null) : null;
      land(target.policy().backoff(failures++));
      flight.completeExceptionally(e);
      if (!closed) {
        target.report(e);
      }
    }
  }

  private void land(Duration wait) {
    synchronized (this) {
      current = null;
      load = null;
    }
    landed.accept(wait);
  }

  private Finding<T> fly(UUID rejected) {
    Locker locker = target.policy().locker();
    Optional<Locker.Held> lock = Optional.empty();
    boolean wasStored = !rejected.equals(StoredLease.NO_SUBJECT);
    Runnable stopListening = acquirer.listen(signal);
    try {
      while (true) {
        requireOpen();
        Finding<T> step = step(rejected, wasStored, locker == null || lock.isPresent());
        wasStored |= !step.stored().absent();
        if (step.outcome() instanceof LeaseAcquirer.Won won) {
          Optional<Lease> lease = won.hold();
          if (lease.isPresent()) {
            load = new LoaderCall<>(target, loader, step.stored(), lease.get());
            load.run();
            return step;
          }
        } else if (step.outcome() instanceof LeaseAcquirer.Refused held && !held.resting()) {
          LeaseAcquirer.pause(signal, held, Deadline.after(Deadline.FOREVER));
        } else if (step.outcome() == null && step.needed() && locker != null) {
          lock = locker.acquire(target.lockName(), LOCK_LOOK);
          // A user's locker may refuse without any wait.
          signal.await(lock.isPresent() ? Duration.ZERO : LOCK_LOOK.dividedBy(10));
        } else {
          return step;
        }
      }
    } finally {
      stopListening.run();
      lock.ifPresent(held -> scheduler.guard(held::close));
    }
  }

  private Finding<T> step(UUID rejected, boolean wasStored, boolean mayClaim) {
    return acquirer.attempt(
        attempt ->
            target.transact(
                (items, draft) -> {
                  RefreshedItem.StoredState<T> stored = target.read(items, draft);
                  // What is removed while we wait to renew it stays removed.
                  if (stored.usableAt(draft.now(), rejected) || (wasStored && stored.absent())) {
                    return new Finding<>(stored, false, null);
                  }
                  draft.requireWritable(target.item().name());
                  return new Finding<>(
                      stored,
                      true,
                      mayClaim
                          ? attempt.take(draft, stored.writeId(), target.policy().locker() != null)
                          : null);
                }));
  }

  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The refresher, or its vault, is closed.");
    }
  }

  /**
   * Waits for a load that is under way to be stored, unless it is the loader that asks.
   *
   * @param idle is run once no flight is left, which may be after this returns
   */
  void close(Runnable idle) {
    InterruptibleTask last;
    CompletableFuture<Boolean> flight;
    synchronized (this) {
      closed = true;
      last = work;
      flight = current == null ? CompletableFuture.completedFuture(false) : current;
    }
    signal.wake();
    Future<?> unused = flight.whenComplete((conclusive, failure) -> idle.run());
    if (last != null && !inLoader()) {
      RefreshPolicy policy = target.policy();
      Stream.of(policy.loadTimeout(), policy.lease(), target.internals().timeout())
          .forEach(time -> last.outlast(Deadline.after(time)));
    }
  }
}
