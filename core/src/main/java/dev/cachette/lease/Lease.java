package dev.cachette.lease;

import dev.cachette.scope.Draft;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;

/** A lease that this process has taken, and renews until it is closed or lost. Safe for threads. */
public final class Lease implements AutoCloseable {
  private final LeaseStore store;
  private final String name;
  private final StoredLease stored;
  private final Scheduler scheduler;
  private final Clock wall;
  private volatile LeaseValidity valid;
  private volatile boolean ended;
  private volatile Runnable cancelRenewal = () -> {};
  private volatile Runnable withdrawHook = () -> {};

  /** Comes before the commit that takes it. */
  Lease(LeaseStore store, String name, StoredLease stored, Clock wall) {
    this.store = store;
    this.name = name;
    this.stored = stored;
    this.wall = wall;
    valid = new LeaseValidity(stored.length(), wall);
    scheduler = store.scheduler();
  }

  /** Starts renewing. Returns false if taking it was so slow that a rival has it by now. */
  boolean start() {
    withdrawHook = scheduler.onCloseLast(this::close);
    try {
      for (Deadline deadline = Deadline.after(store.timeout()); !held(); ) {
        deadline.left();
        if (!extend()) {
          return false;
        }
      }
    } catch (RuntimeException e) {
      close();
      throw e;
    }
    renewAfter(valid.untilRenewal());
    return true;
  }

  /** Whether no rival can have taken it yet. */
  public boolean held() {
    return !ended && !valid.passed();
  }

  /** Returns how many times in a row the work had failed when this lease was taken. */
  public int failures() {
    return stored.failures();
  }

  /** Whether nobody has taken or cancelled it, as a transaction sees it. It may be resting. */
  public boolean ownedIn(Draft draft) {
    return ownLease(draft).isPresent();
  }

  /** Damage must not cost the holder its work. The next to try for the lease is told of it. */
  private Optional<StoredLease> ownLease(Draft draft) {
    Draft leases = store.within(draft);
    return Optional.ofNullable(leases.damaged(name) ? null : leases.stored(name))
        .map(StoredLease::of)
        .filter(found -> found.holder().equals(stored.holder()));
  }

  /** Gives it up as part of a transaction. */
  public void releaseIn(Draft draft) {
    if (ownedIn(draft)) {
      store.within(draft).remove(name);
    }
  }

  private synchronized void renewAfter(Duration delay) {
    if (!ended) {
      cancelRenewal = scheduler.punctuallyAfter(delay, this::renew);
    }
  }

  /** It goes on after the lease has lapsed: if nobody took it meanwhile, it is as good as ever. */
  private void renew() {
    try {
      if (extend()) {
        renewAfter(valid.untilRenewal());
      }
    } catch (RuntimeException | Error e) {
      renewAfter(stored.length().dividedBy(10));
      // Not on this thread, which a slow handler would keep from other leases.
      scheduler.execute(() -> scheduler.report(e));
    }
  }

  private boolean extend() {
    LeaseValidity next = new LeaseValidity(stored.length(), wall);
    if (ended || !rewrite(stored, Deadline.FOREVER)) {
      stop();
      return false;
    }
    valid = next;
    return true;
  }

  private boolean rewrite(StoredLease next, Duration kept) {
    return store.transact(
        draft -> {
          boolean owned = ownLease(draft).filter(found -> !found.resting()).isPresent();
          if (owned) {
            next.write(draft, name, Deadline.plus(draft.now(), kept));
          }
          return owned;
        });
  }

  /**
   * Ends the lease after a failure, and keeps everyone from the same work for a while. Its record
   * keeps the count of failures for {@code remembered} more, and then expires.
   */
  public void rest(Duration time, Duration remembered) {
    StoredLease resting =
        new StoredLease(stored.holder(), time, true, stored.failures() + 1, stored.subject());
    end(() -> rewrite(resting, Duration.ofMillis(Deadline.plus(time.toMillis(), remembered))));
  }

  /**
   * Gives it up. If the backend cannot be told, that is reported and the lease runs out by itself.
   */
  @Override
  public void close() {
    end(() -> store.scope().edit(store.timeout(), this::releaseIn));
  }

  private void end(Runnable write) {
    if (stop()) {
      Deadline.despiteInterrupt(() -> scheduler.guard(write));
    }
  }

  /** Stops renewing, and returns whether this call was the one that did. */
  public synchronized boolean stop() {
    boolean first = !ended;
    ended = true;
    cancelRenewal.run();
    withdrawHook.run();
    return first;
  }
}
