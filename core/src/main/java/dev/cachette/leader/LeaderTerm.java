package dev.cachette.leader;

import static java.util.Objects.requireNonNull;

import dev.cachette.record.Entry;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import dev.cachette.watch.EntryChange;
import dev.cachette.watch.Watcher;
import dev.cachette.watch.Watchers;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One spell of leadership, in which due tasks are run. */
final class LeaderTerm {
  private static final int MOST_AT_ONCE = 16;
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final Tasks tasks;
  private final Map<String, TaskHandler> handlers;
  private final Consumer<TaskEvent> events;
  private final BooleanSupplier leading;
  private final Watchers watchers;
  private final Scheduler scheduler;
  private final VaultClock clock;
  private final Watcher watcher;
  private final Map<String, Runnable> timers = new HashMap<>();
  private final Set<String> ready = new LinkedHashSet<>();
  private final Map<String, Run> running = new HashMap<>();
  private volatile boolean ended;

  LeaderTerm(
      Tasks tasks,
      Map<String, TaskHandler> handlers,
      Consumer<TaskEvent> events,
      BooleanSupplier leading,
      Watchers watchers,
      Scheduler scheduler,
      VaultClock clock) {
    this.tasks = tasks;
    this.handlers = handlers;
    this.events = events;
    this.leading = leading;
    this.watchers = watchers;
    this.scheduler = scheduler;
    this.clock = clock;
    watcher = watchers.create(tasks.scope, null, Runnable::run, this::changed);
  }

  void start() {
    watcher.start(true);
  }

  boolean leads() {
    return !ended && leading.getAsBoolean();
  }

  /** Whether it is one of this term's runs that asks. */
  synchronized boolean runsHere() {
    return running.values().stream().anyMatch(run -> run.whole.runsHere());
  }

  private void changed(EntryChange change) {
    String key = change.name();
    if (change.after() != null) {
      // The notice may be behind, so the run reads the task for itself.
      consider(key);
    } else {
      considerAt(key, Entry.NEVER);
    }
  }

  private synchronized void considerAt(String key, long time) {
    Optional.ofNullable(timers.remove(key)).ifPresent(Runnable::run);
    if (!ended && time != Entry.NEVER) {
      timers.put(key, scheduler.at(time, () -> consider(key)));
    }
  }

  private synchronized void consider(String key) {
    ready.add(key);
    startReady();
  }

  private synchronized void startReady() {
    for (Iterator<String> keys = ready.iterator();
        keys.hasNext() && running.size() < MOST_AT_ONCE && !ended; ) {
      String key = keys.next();
      if (!running.containsKey(key)) {
        keys.remove();
        Run run = new Run(key);
        running.put(key, run);
        scheduler.dedicate(run.whole);
      }
    }
  }

  private synchronized void ended(Run run) {
    running.remove(run.key);
    startReady();
  }

  /** Starts no more runs. */
  void resign() {
    ended = true;
  }

  /** Tells the runs to stop, and waits for them up to the timeout. */
  void end(Duration timeout) {
    List<Run> runs;
    synchronized (this) {
      ended = true;
      watcher.close();
      timers.values().forEach(Runnable::run);
      runs = List.copyOf(running.values());
    }
    runs.forEach(run -> run.handling.interrupt());
    Deadline deadline = Deadline.after(timeout);
    // It may be a run that asks, and has just interrupted itself.
    Deadline.despiteInterrupt(() -> runs.forEach(run -> run.whole.await(deadline)));
  }

  /** One look at a key, and a run of its task if that is due. */
  private final class Run {
    final String key;
    final InterruptibleTask whole = new InterruptibleTask(this::look);
    final InterruptibleTask handling = new InterruptibleTask(this::handle);
    private volatile boolean stopped;
    private volatile @Nullable StoredTask pending;
    private @Nullable Throwable failure;

    Run(String key) {
      this.key = key;
    }

    /** A lapsed lock can turn valid again, but the handler may have dropped its work by then. */
    private boolean stopping() {
      if (!leads()) {
        stopped = true;
      }
      return stopped;
    }

    /**
     * The term's watcher can miss a task that comes and goes between two of its reads. This one
     * starts after the task was read, so whatever else it finds means that the task is gone.
     */
    private void handleUnlessCancelled(StoredTask found) {
      Watcher own =
          watchers.create(
              tasks.scope,
              key,
              Runnable::run,
              change -> {
                Entry now = change.after();
                if (now == null || !StoredTask.of(now).id().equals(found.id())) {
                  stopped = true;
                  handling.interrupt();
                }
              });
      own.start(true);
      try {
        handling.run();
      } finally {
        own.close();
      }
    }

    private void look() {
      try {
        pending = tasks.read(key).orElse(null);
        if (pending != null) {
          runIfDue(pending);
        }
      } catch (RuntimeException | Error e) {
        scheduler.report(e);
        lookAgain();
      } finally {
        ended(this);
      }
    }

    private void lookAgain() {
      scheduler.after(RETRY, () -> consider(key));
    }

    private void runIfDue(StoredTask found) {
      if (stopping() || found.due() > clock.millis()) {
        considerAt(key, found.due());
      } else if (!handlers.containsKey(found.task().name())) {
        tell(found, TaskEvent.Kind.SKIPPED_NO_HANDLER);
      } else {
        handleUnlessCancelled(found);
        if (stopping()) {
          tell(found, TaskEvent.Kind.STOPPED);
          lookAgain();
          return;
        }
        boolean overdue = found.missedBy(clock.millis()) > 0;
        try {
          tasks.finish(found, failure != null);
        } finally {
          tell(found, failure == null ? TaskEvent.Kind.DONE : TaskEvent.Kind.FAILED);
        }
        if (overdue) {
          events.accept(new TaskEvent(found.task(), TaskEvent.Kind.SKIPPED_OVERDUE, null));
        }
      }
    }

    private void handle() {
      Task task = requireNonNull(pending).task();
      try {
        requireNonNull(handlers.get(task.name())).run(task, this::stopping);
      } catch (Exception | Error e) {
        failure = e;
      }
    }

    private void tell(StoredTask found, TaskEvent.Kind kind) {
      events.accept(new TaskEvent(found.task(), kind, failure));
    }
  }
}
