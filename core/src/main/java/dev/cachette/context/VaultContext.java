package dev.cachette.context;

import dev.cachette.lease.LeaseStore;
import dev.cachette.maintenance.ExpirySweeper;
import dev.cachette.maintenance.RecordInspector;
import dev.cachette.maintenance.ScopeScanner;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.LocalWrites;
import dev.cachette.scope.Scopes;
import dev.cachette.scope.StoredScope;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import dev.cachette.watch.Watchers;
import java.time.Duration;

/**
 * The parts that everything in one open vault shares. Only the classes that put a feature together
 * take it. They hand each collaborator the parts that it uses.
 */
public record VaultContext(
    SealedRecords records,
    VaultClock clock,
    Duration timeout,
    Scheduler scheduler,
    Scopes scopes,
    Watchers watchers) {
  public static VaultContext of(
      SealedRecords records, VaultClock clock, Duration timeout, Scheduler scheduler) {
    LocalWrites localWrites = new LocalWrites();
    return new VaultContext(
        records,
        clock,
        timeout,
        scheduler,
        new Scopes(records, clock, scheduler, localWrites, timeout),
        new Watchers(scheduler, clock, localWrites));
  }

  public StoredScope scope(ScopeLayout layout) {
    return scopes.get(layout);
  }

  public LeaseStore leases(ScopeLayout layout) {
    return new LeaseStore(scope(layout), scheduler, timeout);
  }

  public ScopeScanner scanner() {
    return new ScopeScanner(records, new RecordInspector(scopes), clock, scheduler::report);
  }

  public ExpirySweeper sweeper() {
    return new ExpirySweeper(records, scopes, scanner(), clock, scheduler, timeout);
  }

  public void close() {
    try (records) {
      scheduler.close();
    }
  }
}
