package dev.cachette.lease;

import dev.cachette.scope.Draft;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.function.Function;

/** A scope that holds leases, with what it takes to keep them renewed. */
public record LeaseStore(StoredScope scope, Scheduler scheduler, Duration timeout) {
  public <R> R transact(Function<Draft, R> body) {
    return scope.transact(timeout, body);
  }

  /** Returns the leases inside a transaction that began in any scope of the vault. */
  Draft within(Draft draft) {
    return draft.in(scope.layout());
  }
}
