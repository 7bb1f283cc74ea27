package dev.cachette.lock;

import dev.cachette.Vault;
import dev.cachette.internals.VaultInternals;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.record.ScopeLayout;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;

/**
 * Hands out named locks. {@link #of} keeps them in a vault. Implement this to have refreshes and
 * elections use a lock service of your own.
 */
public interface Locker {
  /** Returns locks that are leases of 15 seconds in the vault. */
  static Locker of(Vault vault) {
    return of(vault, LeaseAcquirer.USUAL_LENGTH);
  }

  /**
   * Returns locks that are leases in the vault, renewed while held. A dead holder's lock is taken
   * by the first locker that has seen it unrenewed for the length of its lease, so keep one locker
   * for repeated tries. Hosts' clocks need not agree.
   */
  static Locker of(Vault vault, Duration lease) {
    return new VaultLocker(
        VaultInternals.context(vault).leases(ScopeLayout.reserved("lock", "")),
        Deadline.positive(lease, "A lease"));
  }

  /**
   * Takes a lock. Locks are neither fair nor re-entrant, and any thread may close one.
   *
   * @param wait how long to wait for another holder; zero tries once
   * @return empty if another still holds it after that
   */
  Optional<Held> acquire(String name, Duration wait);

  /** A lock that was acquired. */
  interface Held extends AutoCloseable {
    /**
     * Whether the lock is still surely this holder's. It turns false before anyone else can acquire
     * it, also when the machine has slept, but a process can be paused just after asking. It turns
     * true again if the lock is then renewed before anyone took it. It returns at once.
     */
    boolean valid();

    /** Gives the lock up. Closing again does nothing. */
    @Override
    void close();
  }
}
