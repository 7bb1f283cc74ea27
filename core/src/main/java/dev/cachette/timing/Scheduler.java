package dev.cachette.timing;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.CachetteException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One vault's use of the threads that all vaults share. It keeps track of its own tasks and timers,
 * so that none outlasts {@link #close}.
 */
public final class Scheduler implements Executor {
  private static final Duration LAST_WAIT = Duration.ofSeconds(5);

  private final SharedThreads shared = SharedThreads.join();
  private final Set<InterruptibleTask> tasks = ConcurrentHashMap.newKeySet();
  private final Set<Timeout> timeouts = ConcurrentHashMap.newKeySet();
  private final NavigableMap<Long, Runnable> closeHooks = new TreeMap<>();
  private final Meters meters = new Meters();
  private final Consumer<Throwable> reporter = this::report;
  private final AtomicBoolean left = new AtomicBoolean();
  private final Consumer<? super Throwable> onFailure;
  private final ClockTimers clockTimers;
  private long hookCount;
  private volatile boolean stopped;

  public Scheduler(LongSupplier clock, Consumer<? super Throwable> onFailure) {
    this.onFailure = onFailure;
    clockTimers = new ClockTimers(clock, this);
  }

  /** Runs a task in the background, and reports its failure. After closing it does nothing. */
  @Override
  public void execute(Runnable task) {
    executeOn(shared.general, false, task);
  }

  /** Executes a task that may last for good at once, on a thread of its own. */
  public void dedicate(Runnable task) {
    executeOn(shared.dedicated, false, task);
  }

  /** Executes a task on a given pool. An urgent one goes ahead of those that are not. */
  public void executeOn(ElasticPool pool, boolean urgent, Runnable task) {
    InterruptibleTask work = new InterruptibleTask(() -> guard(task));
    synchronized (this) {
      if (!stopped) {
        tasks.add(work);
        pool.execute(
            () -> {
              work.run();
              tasks.remove(work);
            },
            urgent);
      }
    }
  }

  /** Returns the pool for loaders that have none of their own. */
  public ElasticPool sharedLoads() {
    return shared.loads;
  }

  /**
   * Returns a pool that the caller shuts down. A task that outlasts {@code slow} is not counted.
   */
  public ElasticPool newPool(int size, Duration slow) {
    return new ElasticPool(size, 4 * size, slow, shared.timer);
  }

  /** Runs a task on this thread, and reports its failure. */
  public void guard(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      report(e);
    }
  }

  /** Executes a task after a delay. Running the result cancels it. */
  public Runnable after(Duration delay, Runnable task) {
    return tick(delay, () -> execute(task));
  }

  /** Does as {@link #after}, for a short task that no listener or loader may hold up. */
  public Runnable punctuallyAfter(Duration delay, Runnable task) {
    return tick(delay, () -> executeOn(shared.vital, false, task));
  }

  /** Executes a task once the vault's clock shows a time. Running the result cancels it. */
  public Runnable at(long millis, Runnable task) {
    return clockTimers.set(millis, task);
  }

  /** Runs a task that cannot block on the timer's own thread. Running the result cancels it. */
  public synchronized Runnable tick(Duration delay, Runnable task) {
    Timeout timeout = new Timeout(task);
    if (!stopped) {
      timeouts.add(timeout);
      timeout.future = shared.timer.schedule(timeout, NANOSECONDS.convert(delay), NANOSECONDS);
    }
    return timeout::cancel;
  }

  private final class Timeout implements Runnable {
    private final Runnable task;
    private volatile @Nullable Future<?> future;

    Timeout(Runnable task) {
      this.task = task;
    }

    @Override
    public void run() {
      if (timeouts.remove(this)) {
        guard(task);
      }
    }

    void cancel() {
      if (timeouts.remove(this)) {
        requireNonNull(future).cancel(false);
      }
    }
  }

  /** Has a task run first when the vault closes, latest first. Running the result withdraws it. */
  public synchronized Runnable onClose(Runnable hook) {
    return addHook(-1 - hookCount++, hook);
  }

  /** Has a task run after those of {@link #onClose}, which may still need what it frees. */
  public synchronized Runnable onCloseLast(Runnable hook) {
    return addHook(++hookCount, hook);
  }

  private Runnable addHook(long order, Runnable hook) {
    requireOpen();
    closeHooks.put(order, hook);
    return () -> removeHook(order);
  }

  private synchronized void removeHook(long order) {
    closeHooks.remove(order);
  }

  /** Stops when no hook is left, in one step, so that every hook that was accepted runs. */
  private synchronized @Nullable Runnable nextHook() {
    Map.Entry<Long, Runnable> first = closeHooks.pollFirstEntry();
    stopped = first == null;
    return first == null ? null : first.getValue();
  }

  /** Returns the vault's failure handler, as the default for one that stands in for it. */
  public Consumer<Throwable> reporter() {
    return reporter;
  }

  public Meters meters() {
    return meters;
  }

  public void requireOpen() {
    if (stopped) {
      throw new IllegalStateException("The vault is closed.");
    }
  }

  /** Passes on a failure that no caller is waiting for, unless closing is its likely cause. */
  public void report(Throwable failure) {
    if (stopped) {
      return;
    }
    meters.reportedFailures.increment();
    try {
      onFailure.accept(failure);
    } catch (RuntimeException | Error e) {
      log(e);
    }
  }

  /** Passes it to a handler that stands in for the vault's, which is told if that one throws. */
  public void report(Throwable failure, Consumer<? super Throwable> handler) {
    if (!stopped) {
      // Counted once, even if the handler is this class's own.
      if (!handler.equals(reporter)) {
        meters.reportedFailures.increment();
      }
      guard(() -> handler.accept(failure));
    }
  }

  /** Logs a failure. Other code's messages may quote a secret, so only ours are shown. */
  public static void log(Throwable failure) {
    StackTraceElement[] trace = failure.getStackTrace();
    String text =
        failure instanceof CachetteException
            ? String.valueOf(failure.getMessage())
            : "Background work threw "
                + failure.getClass().getName()
                + (trace.length == 0 ? "" : " at " + trace[0]);
    System.getLogger("dev.cachette").log(System.Logger.Level.WARNING, text);
  }

  /** Runs the hooks, then interrupts what is still running and waits a little for it. */
  public void close() {
    for (Runnable next = nextHook(); next != null; next = nextHook()) {
      Runnable hook = next;
      // An interrupt, even one that an earlier hook caused, must not cost this one its writes.
      Deadline.despiteInterrupt(() -> guard(hook));
    }
    timeouts.forEach(Timeout::cancel);
    List<InterruptibleTask> others = tasks.stream().filter(task -> !task.runsHere()).toList();
    others.forEach(InterruptibleTask::interrupt);
    Deadline deadline = Deadline.after(LAST_WAIT);
    others.forEach(task -> task.outlast(deadline));
    if (left.compareAndSet(false, true)) {
      shared.leave(deadline);
    }
  }
}
