package dev.cachette.timing;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** The end of a bounded wait, on the monotonic clock. */
public final class Deadline {
  public static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  private static final long NEARLY_OVER_NANOS = 100_000_000;

  private final Duration timeout;
  private final long end;

  private Deadline(Duration timeout) {
    this.timeout = timeout;
    end =
        System.nanoTime() + Math.max(0, Math.min(NANOSECONDS.convert(timeout), Long.MAX_VALUE / 4));
  }

  public static Deadline after(Duration timeout) {
    return new Deadline(timeout);
  }

  /** Returns the argument, which a user gave for the named setting. */
  public static Duration positive(Duration duration, String setting) {
    if (duration.compareTo(Duration.ofMillis(1)) < 0) {
      throw new IllegalArgumentException(setting + " must be at least a millisecond.");
    }
    return duration;
  }

  /** Returns a time in milliseconds plus a duration, or the largest time if that overflows. */
  public static long plus(long millis, Duration duration) {
    long sum = millis + MILLISECONDS.convert(duration);
    return sum < millis ? Long.MAX_VALUE : sum;
  }

  public long nanosLeft() {
    return Math.max(0, end - System.nanoTime());
  }

  public boolean passed() {
    return nanosLeft() == 0;
  }

  /** Returns the time left, or throws if there is none or the thread is interrupted. */
  public Duration left() {
    checkInterrupt();
    long left = nanosLeft();
    if (left == 0) {
      throw timedOut();
    }
    return Duration.ofNanos(left);
  }

  /**
   * Runs a step with the time that is left. If that runs out, the failure gives the whole wait and
   * not just the step's share.
   */
  public <T> T within(Function<Duration, T> step) {
    Duration left = left();
    try {
      return step.apply(left);
    } catch (OperationTimeoutException e) {
      // A backend gives up a little early, so as not to begin a try that cannot end.
      if (nanosLeft() > NEARLY_OVER_NANOS) {
        throw e;
      }
      throw new OperationTimeoutException(
          "Gave up after " + MILLISECONDS.convert(timeout) + " ms. " + e.getMessage(), e);
    }
  }

  public OperationTimeoutException timedOut() {
    return new OperationTimeoutException(
        "Gave up after "
            + MILLISECONDS.convert(timeout)
            + " ms: the call was slow, or other writers kept getting there first. Try again, or raise the timeout.");
  }

  /**
   * Sleeps for a random time that grows with the failures so far, so that rivals fall out of step.
   */
  public void backOff(int failures) {
    pause(ThreadLocalRandom.current().nextLong(100_000L << Math.min(failures, 7)));
  }

  /** Sleeps, but not past the deadline. */
  public void pause(long nanos) {
    LockSupport.parkNanos(Math.min(nanos, nanosLeft()));
    checkInterrupt();
  }

  /** A wait of bounded length, which returns whether it succeeded. */
  public interface Wait {
    boolean atMost(long nanos) throws InterruptedException;
  }

  public void await(Wait wait) {
    if (!tryAwait(wait)) {
      throw timedOut();
    }
  }

  /** Waits for a thread to end, even if this one is interrupted, whose flag then stays set. */
  public void join(Thread thread) {
    if (!thread.equals(Thread.currentThread())) {
      outlast(
          nanos -> {
            NANOSECONDS.timedJoin(thread, nanos);
            return !thread.isAlive();
          });
    }
  }

  /** Waits until it succeeds or time runs out. An interrupt only leaves the thread's flag set. */
  public void outlast(Wait wait) {
    boolean interrupted = false;
    for (boolean done = false; !done && !passed(); ) {
      try {
        done = wait.atMost(nanosLeft());
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Waits for a future, and throws what it failed with. */
  public <T> T result(Future<T> future) {
    try {
      return future.get(nanosLeft(), NANOSECONDS);
    } catch (InterruptedException e) {
      throw interrupted();
    } catch (TimeoutException e) {
      throw timedOut();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure
          ? failure
          : new CompletionException(e.getCause());
    }
  }

  /** Waits, and returns false if time runs out first. */
  public boolean tryAwait(Wait wait) {
    try {
      return wait.atMost(nanosLeft());
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  /** Runs clean-up with the thread's interrupt flag down, and puts the flag back. */
  public static void despiteInterrupt(Runnable cleanUp) {
    boolean interrupted = Thread.interrupted();
    try {
      cleanUp.run();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public static void checkInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
  }

  /** Sets the thread's flag, and returns the exception to throw. */
  public static OperationInterruptedException interrupted() {
    Thread.currentThread().interrupt();
    return new OperationInterruptedException(
        "The thread was interrupted, so the call stopped. The vault is still usable.");
  }
}
