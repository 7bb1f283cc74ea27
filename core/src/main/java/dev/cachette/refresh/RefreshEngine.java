package dev.cachette.refresh;

import dev.cachette.lease.StoredLease;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;

/** What {@link Refresher} and {@link Refreshers} both do, for any one item. */
final class RefreshEngine<T> {
  /** A value can expire as it arrives if the machine slept meanwhile, but not time after time. */
  private static final int MOST_LOADS = 3;

  private final SingleFlight<T> flights;

  RefreshEngine(SingleFlight<T> flights) {
    this.flights = flights;
  }

  /** Returns a value after a read that found none. */
  Optional<T> load(RefreshedItem<T> target) {
    return flights.knownAbsent(target) ? Optional.empty() : await(target, StoredLease.NO_SUBJECT);
  }

  Optional<T> refresh(RefreshedItem<T> target, T rejected) {
    flights.requireOpen();
    RefreshedItem.StoredState<T> stored = target.transact(target::read);
    boolean replaced =
        !target.internals().valuesOf(target.item()).same(stored.value(), Optional.of(rejected));
    // Here and below: the notice of a replacement may be late, with the rejected value still
    // cached.
    target.uncache();
    try {
      return stored.absent() && flights.knownAbsent(target)
          ? Optional.empty()
          : await(target, replaced ? StoredLease.NO_SUBJECT : stored.writeId());
    } finally {
      target.uncache();
    }
  }

  void set(RefreshedItem<T> target, T value, Duration lifetime) {
    flights.requireOpen();
    Deadline.positive(lifetime, "A lifetime");
    target.transact(
        (items, draft) -> {
          target.write(items, draft, value, Deadline.plus(draft.now(), lifetime));
          return true;
        });
    flights.forget(target.item().name());
  }

  private Optional<T> await(RefreshedItem<T> target, UUID rejected) {
    Deadline deadline = Deadline.after(target.internals().timeout());
    for (int loads = 0; loads < MOST_LOADS; ) {
      deadline.left();
      boolean conclusive = deadline.result(flights.join(target, rejected, deadline));
      // The flight may have read the item before this call began, and a sign-out come since.
      Optional<T> served =
          rejected.equals(StoredLease.NO_SUBJECT)
              ? target.storage().get(target.item())
              : Optional.empty();
      if (served.isPresent()) {
        return served;
      }
      RefreshedItem.StoredState<T> stored = target.transact(target::read);
      if (stored.usableAt(target.internals().clock().millis(), rejected)
          || (conclusive && stored.value().isEmpty())) {
        return stored.value();
      }
      loads += conclusive ? 1 : 0;
    }
    throw new RefreshFailedException(
        "Each value expired before it could be returned. Have the loader give a longer lifetime.",
        null);
  }
}
