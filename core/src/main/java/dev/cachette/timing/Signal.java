package dev.cachette.timing;

import java.time.Duration;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;

/** Wakes one waiting thread. Calls while nobody waits count as one. */
public final class Signal {
  private final BlockingQueue<Boolean> woken = new ArrayBlockingQueue<>(1);

  public void wake() {
    woken.offer(true);
  }

  /** Waits to be woken, but no longer than this. */
  public void await(Duration most) {
    Deadline.after(most).tryAwait(nanos -> woken.poll(nanos, TimeUnit.NANOSECONDS) != null);
  }
}
