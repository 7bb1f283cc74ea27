package dev.cachette.leader;

import dev.cachette.Vault;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.Limits;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.SortedSet;

/**
 * The tasks of one {@link Election}, kept sealed in the vault. Any process may submit, whether or
 * not it stands in the election. Safe for threads.
 *
 * <p>A task runs <em>at least once</em>: it stays stored until a run returns, so one whose leader
 * dies, or stops leading, is run again by the next. A task that throws is run again after 1 second,
 * doubling to 5 minutes, or at its next interval.
 */
public final class Tasks {
  final Scope scope;
  private final Duration timeout;

  private Tasks(Scope scope, Duration timeout) {
    this.scope = scope;
    this.timeout = timeout;
  }

  /** Returns the tasks of the election of this name. */
  public static Tasks of(Vault vault, String election) {
    VaultContext context = VaultInternals.context(vault);
    StoredScope stored = context.scope(ScopeLayout.reserved("tasks", Limits.name(election)));
    return new Tasks(context.scopes().forUsers(stored), context.timeout());
  }

  /**
   * Stores a task for the leader, present or future.
   *
   * @return false if one with its key is already waiting or running, which is left as it is
   */
  public boolean submit(Task task) {
    return scope.transact(
        timeout,
        draft -> {
          boolean free = draft.own(task.key()) == null;
          if (free) {
            new StoredTask(task, Randomness.id(), Deadline.plus(draft.now(), task.delay), 0)
                .write(draft);
          }
          return free;
        });
  }

  /**
   * Removes a task. A run that is under way is told to stop.
   *
   * @return whether there was one
   */
  public boolean cancel(String key) {
    Limits.name(key);
    return scope.transact(timeout, draft -> draft.take(key));
  }

  /** Returns the keys of the tasks that are waiting or running. */
  public SortedSet<String> keys() {
    return scope.names();
  }

  Optional<StoredTask> read(String key) {
    return Optional.ofNullable(scope.read(key)).map(StoredTask::of);
  }

  /** Records a run, unless the task was cancelled or another leader has recorded one. */
  void finish(StoredTask run, boolean failed) {
    scope.edit(
        timeout,
        draft -> {
          String key = run.task().key();
          Optional<StoredTask> stored = Optional.ofNullable(draft.own(key)).map(StoredTask::of);
          if (stored
              .filter(found -> found.id().equals(run.id()) && found.due() == run.due())
              .isPresent()) {
            run.afterRun(failed, draft.now())
                .ifPresentOrElse(next -> next.write(draft), () -> draft.remove(key));
          }
        });
  }
}
