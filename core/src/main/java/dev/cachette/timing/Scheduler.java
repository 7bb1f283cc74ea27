package dev.cachette.timing;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.CachetteException;
import java.time.Duration;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The daemon threads of one vault. They start on demand, and none outlasts {@link #close}. */
public final class Scheduler implements Executor {
  private static final Duration LAST_WAIT = Duration.ofSeconds(5);

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, this::newThread);
  private final ExecutorService workers = Executors.newCachedThreadPool(this::newThread);
  private final Deque<Runnable> closeHooks = new ConcurrentLinkedDeque<>();
  private final Consumer<? super Throwable> onFailure;
  private final ClockTimers alarms;
  private volatile boolean stopped;

  public Scheduler(LongSupplier clock, Consumer<? super Throwable> onFailure) {
    this.onFailure = onFailure;
    alarms = new ClockTimers(clock, this);
    timer.setRemoveOnCancelPolicy(true);
  }

  private Thread newThread(Runnable task) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(task, "cachette");
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }

  /** Runs a task on a thread of its own, and reports its failure. After closing it does nothing. */
  @Override
  public void execute(Runnable task) {
    try {
      workers.execute(() -> guard(task));
    } catch (RejectedExecutionException e) {
      report(e);
    }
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

  /** Executes a task once the vault's clock shows a time. Running the result cancels it. */
  public Runnable at(long millis, Runnable task) {
    return alarms.set(millis, task);
  }

  /** Runs a task that cannot block on the timer's own thread. */
  Runnable tick(Duration delay, Runnable task) {
    try {
      Future<?> future = timer.schedule(() -> guard(task), NANOSECONDS.convert(delay), NANOSECONDS);
      return () -> future.cancel(false);
    } catch (RejectedExecutionException e) {
      report(e);
      return () -> {};
    }
  }

  /** Has a task run first when the vault closes, latest first. Running the result withdraws it. */
  public synchronized Runnable onClose(Runnable hook) {
    requireOpen();
    closeHooks.push(hook);
    return () -> closeHooks.remove(hook);
  }

  /** Has a task run after those of {@link #onClose}, which may still need what it frees. */
  public synchronized Runnable onCloseLast(Runnable hook) {
    requireOpen();
    closeHooks.addLast(hook);
    return () -> closeHooks.remove(hook);
  }

  /** Stops when no hook is left, in one step, so that every hook that was accepted runs. */
  private synchronized @Nullable Runnable nextHook() {
    Runnable hook = closeHooks.poll();
    stopped = hook == null;
    return hook;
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
    try {
      onFailure.accept(failure);
    } catch (RuntimeException | Error e) {
      log(e);
    }
  }

  /** Passes it to a handler that stands in for the vault's, which is told if that one throws. */
  public void report(Throwable failure, Consumer<? super Throwable> handler) {
    if (!stopped) {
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
    timer.shutdownNow();
    workers.shutdown();
    threads.remove(Thread.currentThread());
    threads.forEach(Thread::interrupt);
    threads.forEach(Deadline.after(LAST_WAIT)::join);
  }
}
