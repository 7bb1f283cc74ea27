package dev.cachette.timing;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A task that another thread can interrupt and wait for. An interrupt never outlives the task. */
public final class InterruptibleTask implements Runnable {
  private final Runnable task;
  private final CountDownLatch ended = new CountDownLatch(1);
  private @Nullable Thread runner;
  private boolean interrupted;

  public InterruptibleTask(Runnable task) {
    this.task = task;
  }

  @Override
  public void run() {
    begin();
    try {
      task.run();
    } finally {
      end();
    }
  }

  private synchronized void begin() {
    runner = Thread.currentThread();
    if (interrupted) {
      runner.interrupt();
    }
  }

  private synchronized void end() {
    runner = null;
    Thread.interrupted();
    ended.countDown();
  }

  /** Interrupts the task now, or as it starts. Only the first call does anything. */
  public synchronized void interrupt() {
    if (runner != null && !interrupted) {
      runner.interrupt();
    }
    interrupted = true;
  }

  /** Waits for the task to end, unless it is the task that asks. */
  public void await(Deadline deadline) {
    if (!runsHere()) {
      deadline.tryAwait(nanos -> ended.await(nanos, TimeUnit.NANOSECONDS));
    }
  }

  /** Waits as {@link #await} does, even if this thread is interrupted. */
  public void outlast(Deadline deadline) {
    if (!runsHere()) {
      deadline.outlast(nanos -> ended.await(nanos, TimeUnit.NANOSECONDS));
    }
  }

  /** Whether it is the task that asks. */
  public synchronized boolean runsHere() {
    return Thread.currentThread().equals(runner);
  }
}
