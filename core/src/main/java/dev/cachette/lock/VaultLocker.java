package dev.cachette.lock;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cachette.lease.Lease;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.lease.LeaseStore;
import dev.cachette.lease.StoredLease;
import dev.cachette.record.Limits;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Signal;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Locks as leases in a reserved scope. */
final class VaultLocker implements Locker {
  private final LeaseStore store;
  private final Duration length;

  /** Those who were refused, who must remember what they saw to take over from a dead holder. */
  private final Map<String, LeaseAcquirer> waiting =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(10_000)
          .<String, LeaseAcquirer>build()
          .asMap();

  VaultLocker(LeaseStore store, Duration length) {
    this.store = store;
    this.length = length;
  }

  @Override
  public Optional<Held> acquire(String name, Duration wait) {
    Deadline deadline = Deadline.after(wait);
    LeaseAcquirer acquirer =
        waiting.computeIfAbsent(Limits.name(name), key -> new LeaseAcquirer(store, key, length));
    Signal signal = new Signal();
    Runnable stopListening = deadline.passed() ? () -> {} : acquirer.listen(signal::wake)::close;
    try {
      while (true) {
        LeaseAcquirer.Outcome outcome =
            acquirer.attempt(
                attempt ->
                    store.transact(draft -> attempt.take(draft, StoredLease.NO_SUBJECT, false)));
        Optional<Lease> lease =
            outcome instanceof LeaseAcquirer.Won won ? won.hold() : Optional.empty();
        if (lease.isPresent()) {
          waiting.remove(name);
          return lease.map(Leased::new);
        }
        if (deadline.passed()) {
          return Optional.empty();
        }
        if (outcome instanceof LeaseAcquirer.Refused refused) {
          signal.await(
              Collections.min(List.of(refused.pause(), Duration.ofNanos(deadline.nanosLeft()))));
        }
      }
    } finally {
      stopListening.run();
    }
  }

  private record Leased(Lease lease) implements Held {
    @Override
    public boolean valid() {
      return lease.held();
    }

    @Override
    public void close() {
      lease.close();
    }
  }
}
