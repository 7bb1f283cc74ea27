package dev.cachette.refresh;

import dev.cachette.lease.Lease;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.lease.StoredLease;
import dev.cachette.lock.Locker;
import dev.cachette.scope.EntrySubscription;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.ElasticPool;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to get a usable value stored, by loading it or by waiting for whoever is. It holds a
 * thread only while it has something to do, and not while another process loads.
 */
final class Flight<T> {
  private static final Duration LOCK_WAIT = Duration.ofMillis(500);

  /** How a flight ended, unless it failed. */
  sealed interface Ending {}

  /** A usable value was found or loaded, or the item is absent for a reason. */
  enum Completed implements Ending {
    /** Somebody else has stored a value, or nobody waits for one any longer. */
    NOT_NEEDED,
    LOADED,
    /** The loader has no value. */
    NONE,
    /** The item was removed meanwhile. */
    REMOVED
  }

  /** An earlier load failed, and the next may start after this time. */
  record BackingOff(Duration left) implements Ending {}

  private enum Phase {
    NEW,
    QUEUED,
    RUNNING,
    WAITING,
    CANCELLED
  }

  /** What one transaction found. There is no outcome if it did not try for the lease. */
  private record Finding<T>(
      RefreshedItem.StoredState<T> stored,
      boolean needed,
      LeaseAcquirer.@Nullable Outcome outcome) {}

  private final RefreshedItem<T> target;
  private final NamedLoader<T> loader;
  private final UUID rejected;
  private final ElasticPool pool;
  private final Scheduler scheduler;
  private final LeaseAcquirer acquirer;
  private final BiConsumer<@Nullable Ending, @Nullable Throwable> onEnd;

  // Guarded by this.
  private Phase phase = Phase.NEW;
  private boolean urgent;
  private boolean woken;
  private Deadline wanted = Deadline.after(Duration.ZERO);
  private Runnable cancelTimer = () -> {};

  private volatile boolean cancelled;
  private volatile @Nullable Thread runner;
  private volatile @Nullable EntrySubscription leaseChanges;
  private volatile Locker.@Nullable Held lock;
  private boolean wasStored;

  /** {@code rejected} is the write id of a value that will not do although it has not expired. */
  Flight(
      RefreshedItem<T> target,
      NamedLoader<T> loader,
      UUID rejected,
      ElasticPool pool,
      LeaseAcquirer acquirer,
      BiConsumer<@Nullable Ending, @Nullable Throwable> onEnd) {
    this.target = target;
    this.loader = loader;
    this.rejected = rejected;
    this.pool = pool;
    this.onEnd = onEnd;
    scheduler = target.internals().scheduler();
    this.acquirer = acquirer;
    wasStored = !rejected.equals(StoredLease.NO_SUBJECT);
  }

  /**
   * Starts it, or notes one more who wants it. One that a caller waits for goes ahead of others.
   */
  synchronized void request(Deadline until, boolean byCaller) {
    boolean first = phase == Phase.NEW;
    boolean promoted = byCaller && !urgent;
    urgent |= byCaller;
    wanted = until.nanosLeft() > wanted.nanosLeft() ? until : wanted;
    if (first) {
      wake();
    } else if (promoted && phase == Phase.QUEUED) {
      scheduler.executeOn(pool, true, this::run);
    }
  }

  private synchronized void wake() {
    woken = true;
    if (phase == Phase.NEW || phase == Phase.WAITING) {
      phase = Phase.QUEUED;
      cancelTimer.run();
      scheduler.executeOn(pool, urgent, this::run);
    }
  }

  private synchronized void pause(Duration time) {
    if (cancelled) {
      throw SingleFlight.closed();
    }
    phase = Phase.WAITING;
    runner = null;
    cancelTimer = scheduler.tick(time, this::wake);
    if (woken) {
      wake();
    }
  }

  private void run() {
    boolean abandoned;
    synchronized (this) {
      if (phase != Phase.QUEUED) {
        return;
      }
      phase = Phase.RUNNING;
      runner = Thread.currentThread();
      woken = false;
      // Loads that every caller has given up on must not pile up behind a slow loader.
      abandoned = wanted.passed() && leaseChanges == null;
    }
    try {
      if (abandoned) {
        end(Completed.NOT_NEEDED, null);
      } else {
        boolean done;
        do {
          done = step();
        } while (!done);
      }
    } catch (RuntimeException | Error e) {
      end(null, e);
    }
  }

  /** Returns true once the flight has ended or is waiting. */
  private boolean step() {
    if (cancelled) {
      throw SingleFlight.closed();
    }
    Locker locker = target.policy().locker();
    Finding<T> found = find(locker == null || lock != null);
    wasStored |= !found.stored().absent();
    if (found.outcome() instanceof LeaseAcquirer.Won won) {
      Optional<Lease> lease = won.hold();
      lease.ifPresent(held -> load(found.stored(), held));
      return lease.isPresent();
    } else if (found.outcome() instanceof LeaseAcquirer.Refused refused) {
      if (refused.resting()) {
        end(new BackingOff(refused.left()), null);
      } else if (leaseChanges == null) {
        leaseChanges = acquirer.listen(this::wake);
        return false;
      } else {
        pause(refused.pause());
      }
    } else if (found.needed() && locker != null) {
      lock = locker.acquire(target.lockName(), LOCK_WAIT).orElse(null);
      if (lock != null) {
        return false;
      }
      // A user's locker may refuse without any wait.
      pause(LOCK_WAIT.dividedBy(10));
    } else {
      end(found.stored().absent() ? Completed.REMOVED : Completed.NOT_NEEDED, null);
    }
    return true;
  }

  private Finding<T> find(boolean mayLease) {
    String name = target.item().name();
    return acquirer.attempt(
        attempt ->
            target.transact(
                (items, draft) -> {
                  RefreshedItem.StoredState<T> stored = target.read(items, draft);
                  if (draft.writable(name)) {
                    target.keep(draft);
                  }
                  // What is removed while we wait to renew it stays removed.
                  if (stored.usableAt(draft.now(), rejected) || (wasStored && stored.absent())) {
                    return new Finding<>(stored, false, null);
                  }
                  draft.requireWritable(name);
                  return new Finding<>(
                      stored,
                      true,
                      mayLease
                          ? attempt.take(draft, stored.writeId(), target.policy().locker() != null)
                          : null);
                }));
  }

  private void load(RefreshedItem.StoredState<T> previous, Lease lease) {
    LoaderCall<T> call = new LoaderCall<>(target, loader, previous, lease);
    Future<?> unused =
        call.outcome()
            .whenComplete(
                (hadValue, failure) ->
                    end(
                        failure != null ? null : hadValue ? Completed.LOADED : Completed.NONE,
                        failure));
    call.run();
  }

  private void end(@Nullable Ending ending, @Nullable Throwable failure) {
    Optional.ofNullable(leaseChanges).ifPresent(EntrySubscription::close);
    Optional.ofNullable(lock).ifPresent(held -> scheduler.guard(held::close));
    onEnd.accept(ending, failure);
  }

  /** Whether it is the flight's own thread that asks, as from the loader. */
  boolean runsHere() {
    return Thread.currentThread().equals(runner);
  }

  /** Ends the flight, unless it has started a load, whose answer must still be stored. */
  void cancel() {
    synchronized (this) {
      cancelled = true;
      if (phase == Phase.RUNNING || phase == Phase.CANCELLED) {
        return;
      }
      phase = Phase.CANCELLED;
      cancelTimer.run();
    }
    end(null, SingleFlight.closed());
  }
}
