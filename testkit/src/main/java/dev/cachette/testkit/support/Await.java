package dev.cachette.testkit.support;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.error.OperationInterruptedException;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Bounded waits for other threads. The bound is there to end a failing test, not to time it. */
public final class Await {
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("cachette.patience", 30));

  private Await() {}

  public static void until(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      assertFalse(passed(start, PATIENCE), "Still waiting until " + what);
      pause(Duration.ofMillis(2));
    }
  }

  /** Whether this long has gone by since a reading of {@link System#nanoTime}. */
  public static boolean passed(long start, Duration time) {
    return Duration.ofNanos(System.nanoTime() - start).compareTo(time) >= 0;
  }

  /** Sleeps, and answers an interrupt as a backend would. */
  public static void pause(Duration time) {
    try {
      TimeUnit.NANOSECONDS.sleep(TimeUnit.NANOSECONDS.convert(time));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OperationInterruptedException("Interrupted during a test's wait.");
    }
  }

  public static <T> T next(BlockingQueue<T> queue) {
    until("something arrives", () -> !queue.isEmpty());
    return queue.remove();
  }

  public static void open(CountDownLatch latch) {
    until("a latch opens", () -> latch.getCount() == 0);
  }

  public static <T> T result(Future<T> future) {
    try {
      return future.get(2 * PATIENCE.toSeconds(), SECONDS);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      }
      throw new AssertionError(e.getCause());
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  public static <T> Future<T> inThread(Callable<T> task) {
    FutureTask<T> future = new FutureTask<>(task);
    Thread thread = new Thread(future, "contract");
    thread.setDaemon(true);
    thread.start();
    return future;
  }

  /** Starts threads together, gives each its number, and waits for them all. */
  public static void together(int threads, IntConsumer task) {
    CyclicBarrier start = new CyclicBarrier(threads);
    IntStream.range(0, threads)
        .mapToObj(
            number ->
                inThread(
                    () -> {
                      start.await();
                      task.accept(number);
                      return number;
                    }))
        .toList()
        .forEach(Await::result);
  }
}
