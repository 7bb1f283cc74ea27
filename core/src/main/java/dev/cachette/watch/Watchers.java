package dev.cachette.watch;

import dev.cachette.scope.LocalWrites;
import dev.cachette.scope.Scope;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes the watchers of one open vault. */
public record Watchers(Scheduler scheduler, VaultClock clock, LocalWrites localWrites) {
  /** Follows the given name, or with null all of them. The listener must not keep an entry. */
  public Watcher create(
      Scope scope, @Nullable String only, Executor executor, Consumer<EntryChange> listener) {
    return new Watcher(
        scope,
        only,
        new WatchedEntries(scope, only, true, localWrites, scheduler::report),
        scheduler,
        clock,
        executor,
        listener);
  }

  /**
   * Follows every name, and holds no value. Any write counts as a change, even of an equal value.
   */
  public Watcher ofNames(Scope scope, Executor executor, Consumer<String> listener) {
    return new Watcher(
        scope,
        null,
        new WatchedEntries(scope, null, false, localWrites, scheduler::report),
        scheduler,
        clock,
        executor,
        change -> listener.accept(change.name()));
  }
}
