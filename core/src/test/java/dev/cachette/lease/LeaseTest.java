package dev.cachette.lease;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.ScopeLayout;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

class LeaseTest {
  private static final class Wall extends Clock {
    volatile Instant now = Instant.EPOCH;

    @Override
    public Instant instant() {
      return now;
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      return Clock.fixed(now, zone);
    }
  }

  @Test
  void holderThatSleptDoesNotCountOnItsLease() {
    try (Vault vault = Vault.inMemory()) {
      Wall wall = new Wall();
      LeaseStore store = VaultInternals.context(vault).leases(ScopeLayout.reserved("lock", ""));
      LeaseAcquirer.Outcome outcome =
          new LeaseAcquirer(store, "a", Duration.ofHours(10), wall)
              .attempt(
                  attempt ->
                      store.transact(draft -> attempt.take(draft, StoredLease.NO_SUBJECT, false)));
      Lease lease = ((LeaseAcquirer.Won) outcome).hold().orElseThrow();
      wall.now = Instant.EPOCH.plus(Duration.ofHours(7));
      assertTrue(lease.held());
      wall.now = Instant.EPOCH.plus(Duration.ofHours(9));
      assertFalse(lease.held());
    }
  }
}
