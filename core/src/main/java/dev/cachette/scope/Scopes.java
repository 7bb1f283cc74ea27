package dev.cachette.scope;

import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.function.Supplier;

/** Makes the scopes of one open vault, and holds what they share. */
public final class Scopes {
  private final SealedRecords records;
  private final VaultClock clock;
  final Supplier<Deadline> deadline;
  final Scheduler scheduler;
  final LocalWrites localWrites;
  final TransactionRunner transactions;
  final ScopeListeners listeners;
  final KnownRecords known = new KnownRecords();
  public final ScopeClaims claims = new ScopeClaims();

  public Scopes(
      SealedRecords records,
      VaultClock clock,
      Scheduler scheduler,
      LocalWrites localWrites,
      Duration timeout) {
    deadline = () -> Deadline.after(timeout);
    this.records = records;
    this.clock = clock;
    this.scheduler = scheduler;
    this.localWrites = localWrites;
    listeners = new ScopeListeners(records, scheduler);
    transactions = new TransactionRunner(records, clock, localWrites, known);
  }

  public StoredScope get(ScopeLayout layout) {
    return new StoredScope(this, records, clock, layout);
  }

  /** Returns a scope as users may have it: read-only, if the vault was opened so. */
  public Scope forUsers(Scope scope) {
    return records.readOnly() ? new ReadOnlyLayer(scope) : scope;
  }
}
