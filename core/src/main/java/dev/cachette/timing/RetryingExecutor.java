package dev.cachette.timing;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.BooleanSupplier;

/** Hands tasks to a user's executor, which may be full for a while. One task at a time. */
public final class RetryingExecutor {
  private static final Duration RETRY = Duration.ofMillis(250);

  private final Scheduler scheduler;
  private final Executor executor;
  private final BooleanSupplier wanted;
  private final Runnable giveUp;

  /**
   * {@code giveUp} is run in place of a task that is not wanted, or that the executor will never
   * take.
   */
  public RetryingExecutor(
      Scheduler scheduler, Executor executor, BooleanSupplier wanted, Runnable giveUp) {
    this.scheduler = scheduler;
    this.executor = requireNonNull(executor);
    this.wanted = wanted;
    this.giveUp = giveUp;
  }

  /** Offers a task, which must not throw, until it is taken or no longer wanted. */
  public void send(Runnable task) {
    offer(task, true);
  }

  private void offer(Runnable task, boolean first) {
    try {
      if (wanted.getAsBoolean()) {
        executor.execute(task);
      } else {
        giveUp.run();
      }
    } catch (RuntimeException e) {
      if (first) {
        scheduler.report(e);
      }
      boolean shutDown = executor instanceof ExecutorService service && service.isShutdown();
      if (e instanceof RejectedExecutionException && !shutDown) {
        scheduler.after(RETRY, () -> offer(task, false));
      } else {
        giveUp.run();
      }
    }
  }
}
