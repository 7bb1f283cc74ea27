package dev.cachette.leader;

import static java.util.Objects.requireNonNull;

import dev.cachette.Vault;
import dev.cachette.context.VaultContext;
import dev.cachette.internals.VaultInternals;
import dev.cachette.lock.Locker;
import dev.cachette.record.Limits;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.SerialExecutor;
import dev.cachette.timing.Signal;
import dev.cachette.timing.VaultClock;
import dev.cachette.watch.Watchers;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * This process's part in choosing one leader, who runs the election's {@link Tasks}. The leader
 * holds a lock, and stops leading before another can take it. A host whose system clock is far from
 * the server's does not lead. Safe for threads.
 */
public final class Election implements AutoCloseable {
  private static final Duration WAIT = Duration.ofSeconds(1);
  private static final Duration LOOK = Duration.ofMillis(50);

  private final Tasks tasks;
  private final String lockName;
  private final Locker locker;
  private final Map<String, TaskHandler> handlers;
  private final Consumer<Boolean> onChange;
  private final Consumer<? super TaskEvent> onTask;
  private final Scheduler scheduler;
  private final VaultClock clock;
  private final Watchers watchers;
  private final Duration timeout;
  private final SerialExecutor listeners;
  private final Signal signal = new Signal();
  private final InterruptibleTask standing = new InterruptibleTask(this::stand);
  private final Runnable withdrawHook;
  private volatile @Nullable LeaderTerm term;
  private final AtomicBoolean closed = new AtomicBoolean();

  private Election(Builder settings) {
    tasks = settings.tasks;
    lockName = "leader/" + tasks.scope.base().group().first();
    locker = settings.locker;
    handlers = Map.copyOf(settings.handlers);
    onChange = settings.onChange;
    onTask = settings.onTask;
    scheduler = settings.context.scheduler();
    clock = settings.context.clock();
    watchers = settings.context.watchers();
    timeout = settings.context.timeout();
    listeners = new SerialExecutor(scheduler);
    withdrawHook = scheduler.onClose(this::close);
  }

  /** Starts the settings for standing in the election of this name. */
  public static Builder builder(Vault vault, String name) {
    return new Builder(vault, name);
  }

  /** Whether this process leads, as {@link Locker.Held#valid} has it. */
  public boolean isLeader() {
    LeaderTerm current = term;
    return current != null && current.leads();
  }

  /** Returns the election's tasks. */
  public Tasks tasks() {
    return tasks;
  }

  private void stand() {
    while (!closed.get()) {
      try {
        clock.confirm();
        Optional<Locker.Held> won =
            clock.farOff() ? Optional.empty() : locker.acquire(lockName, WAIT);
        if (won.isPresent()) {
          try (Locker.Held held = won.get()) {
            lead(held);
          }
        }
        // A user's locker may refuse, or lose its lock, without any wait.
        signal.await(closed.get() ? Duration.ZERO : LOOK);
      } catch (RuntimeException | Error e) {
        scheduler.report(e);
        signal.await(WAIT);
      }
    }
    withdrawHook.run();
  }

  private void lead(Locker.Held held) {
    if (closed.get()) {
      return;
    }
    BooleanSupplier leading = () -> held.valid() && !clock.farOff();
    LeaderTerm next =
        new LeaderTerm(
            tasks,
            handlers,
            event -> listeners.execute(() -> onTask.accept(event)),
            leading,
            watchers,
            scheduler,
            clock);
    term = next;
    listeners.execute(() -> onChange.accept(true));
    try {
      next.start();
      while (!closed.get() && leading.getAsBoolean()) {
        signal.await(LOOK);
      }
    } finally {
      next.resign();
      listeners.execute(() -> onChange.accept(false));
      next.end(timeout);
      term = null;
    }
  }

  /**
   * Leaves the election. A leader stops its tasks, waits up to the vault's timeout for them, and
   * hands over. Closing the vault does this too.
   */
  @Override
  public void close() {

    LeaderTerm current = term;
    boolean first = !closed.getAndSet(true);
    signal.wake();
    if (current == null || !current.runsHere()) {
      standing.outlast(Deadline.after(timeout));
    } else if (first) {
      // The term cannot end before this run does, so only the other runs are waited for.
      current.end(timeout);
    }
  }

  /** A candidate's settings. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder {
    private final BuilderSettings given = new BuilderSettings();
    private final VaultContext context;
    private final Tasks tasks;
    private final Map<String, TaskHandler> handlers = new HashMap<>();
    private Locker locker;
    private Consumer<Boolean> onChange = leading -> {};
    private Consumer<? super TaskEvent> onTask;

    private Builder(Vault vault, String name) {
      context = VaultInternals.context(vault);
      tasks = Tasks.of(vault, name);
      locker = Locker.of(vault);
      onTask =
          event -> {
            if (event.kind() == TaskEvent.Kind.FAILED) {
              event.failure().ifPresent(context.scheduler()::report);
            }
          };
    }

    /**
     * Sets the handler of the tasks of one name. Up to 16 tasks run at once, but never two with one
     * key, unless one goes on for longer than the vault's timeout after it was told to stop.
     */
    public Builder handle(String name, TaskHandler handler) {
      if (handlers.putIfAbsent(Limits.name(name), requireNonNull(handler)) != null) {
        throw new IllegalStateException("A handler of that name was already given.");
      }
      return this;
    }

    /**
     * Sets a listener that is told true when this process starts leading and false when it stops.
     */
    public Builder onChange(Consumer<Boolean> listener) {
      onChange = given.once("change listener", listener);
      return this;
    }

    /**
     * Sets a listener of this process's runs and skips. Without one, failures go to the vault's
     * handler.
     */
    public Builder onTask(Consumer<? super TaskEvent> listener) {
      onTask = given.once("task listener", listener);
      return this;
    }

    /**
     * Sets where the lock comes from, the same for every candidate. The default is {@link
     * Locker#of(Vault)}.
     */
    public Builder locker(Locker locker) {
      this.locker = given.once("locker", locker);
      return this;
    }

    /** Starts standing, in the background. Listeners are called one at a time, in order. */
    public Election join() {
      context.records().requireWritable();
      Election election = new Election(this);
      election.scheduler.dedicate(election.standing);
      return election;
    }
  }
}
