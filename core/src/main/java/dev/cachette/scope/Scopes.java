package dev.cachette.scope;

import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;

/** Makes the scopes of one open vault. */
public final class Scopes {
  private final SealedRecords records;
  private final VaultClock clock;
  private final Scheduler scheduler;
  private final TransactionRunner transactions;

  public Scopes(
      SealedRecords records, VaultClock clock, Scheduler scheduler, LocalWrites localWrites) {
    this.records = records;
    this.clock = clock;
    this.scheduler = scheduler;
    transactions = new TransactionRunner(records, clock, localWrites);
  }

  public StoredScope get(ScopeLayout layout) {
    return new StoredScope(records, clock, scheduler, transactions, layout);
  }

  /** Returns a scope as users may have it: read-only, if the vault was opened so. */
  public Scope forUsers(Scope scope) {
    return records.readOnly() ? new ReadOnlyLayer(scope) : scope;
  }
}
