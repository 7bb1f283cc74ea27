package dev.cachette.lease;

import dev.cachette.record.Entry;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Deadline;
import java.time.Duration;

/**
 * Removes the refresh leases of names that nobody came back to. A process that dies while loading
 * leaves one, and so does each failed load of an earlier release.
 */
public record AbandonedLeases(StoredScope scope, Duration timeout) {
  private static final Duration AGE = Duration.ofDays(1);

  /** Removes those that had run out a day before the given time. */
  public void remove(long cutoff) {
    scope.forEach(
        entry -> {
          if (abandoned(entry, cutoff)) {
            scope.edit(
                timeout,
                leases -> {
                  Entry now = leases.own(entry.name());
                  if (now != null && now.writeId().equals(entry.writeId())) {
                    leases.remove(entry.name());
                  }
                });
          }
        },
        damaged -> {});
  }

  private boolean abandoned(Entry entry, long cutoff) {
    if (entry.value().schema() > 1 || Deadline.plus(entry.written(), AGE) > cutoff) {
      return false;
    }
    StoredLease lease = StoredLease.of(entry);
    // A test may move the vault's clock by years while this very vault is loading.
    return Deadline.plus(entry.written(), lease.length()) <= cutoff
        && (lease.resting() || !scope.wrote(entry));
  }
}
