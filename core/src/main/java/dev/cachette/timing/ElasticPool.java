package dev.cachette.timing;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A bounded pool of daemon threads, which are started on demand and end when they have been idle.
 * It runs a usual number of tasks at once. A task that has run for long stops counting towards that
 * number, so that tasks which block hold up no others, until the pool is at its largest.
 */
public final class ElasticPool {
  private static final long IDLE_NANOS = 5_000_000_000L;
  private static final long RECHECK_NANOS = 50_000_000;

  private final int usual;
  private final int largest;
  private final long slowNanos;
  private final ScheduledExecutorService timer;
  private final Deque<Runnable> urgent = new ArrayDeque<>();
  private final Deque<Runnable> waiting = new ArrayDeque<>();
  private final Deque<Worker> idle = new ArrayDeque<>();

  /** In the order in which their tasks began. */
  private final Set<Worker> busy = new LinkedHashSet<>();

  private final Set<Thread> threads = new HashSet<>();
  private boolean rechecking;
  private boolean shutDown;

  ElasticPool(int usual, int largest, Duration slow, ScheduledExecutorService timer) {
    this.usual = usual;
    this.largest = largest;
    slowNanos = NANOSECONDS.convert(slow);
    this.timer = timer;
  }

  /** Takes a task that throws nothing. Urgent ones start before any other that is waiting. */
  synchronized void execute(Runnable task, boolean isUrgent) {
    (isUrgent ? urgent : waiting).add(task);
    dispatch();
  }

  private void dispatch() {
    while (!urgent.isEmpty() || !waiting.isEmpty()) {
      if (!hasRoom()) {
        recheckSoon();
        return;
      }
      Worker worker = idle.isEmpty() ? new Worker() : idle.pop();
      worker.began = System.nanoTime();
      busy.add(worker);
      worker.task = (urgent.isEmpty() ? waiting : urgent).remove();
      if (!worker.thread.equals(Thread.currentThread())) {
        LockSupport.unpark(worker.thread);
      }
    }
  }

  private boolean hasRoom() {
    int counted = busy.size();
    long now = System.nanoTime();
    for (Iterator<Worker> oldest = busy.iterator();
        counted >= usual && now - oldest.next().began > slowNanos; ) {
      counted--;
    }
    return counted < usual && busy.size() < largest;
  }

  private void recheckSoon() {
    if (!rechecking && !shutDown) {
      rechecking = true;
      Future<?> unused = timer.schedule(this::recheck, RECHECK_NANOS, NANOSECONDS);
    }
  }

  private synchronized void recheck() {
    rechecking = false;
    dispatch();
  }

  private synchronized void finished(Worker worker) {
    worker.task = null;
    busy.remove(worker);
    idle.push(worker);
    dispatch();
  }

  private synchronized boolean retires(Worker worker, Deadline idleUntil) {
    return (shutDown || idleUntil.passed()) && idle.removeLastOccurrence(worker);
  }

  /** Has each thread end as soon as it is idle, and waits for that until the deadline. */
  public void shutDown(Deadline deadline) {
    List<Thread> all;
    synchronized (this) {
      shutDown = true;
      all = List.copyOf(threads);
    }
    all.forEach(LockSupport::unpark);
    all.forEach(deadline::join);
  }

  private final class Worker implements Runnable {
    final Thread thread = SharedThreads.newThread(this);
    volatile @Nullable Runnable task;
    long began;

    Worker() {
      threads.removeIf(other -> !other.isAlive());
      thread.start();
      threads.add(thread);
    }

    @Override
    public void run() {
      while (awaitTask()) {
        try {
          requireNonNull(task).run();
        } catch (RuntimeException | Error e) {
          Scheduler.log(e);
        }
        finished(this);
      }
    }

    private boolean awaitTask() {
      Deadline idleUntil = Deadline.after(Duration.ofNanos(IDLE_NANOS));
      while (task == null) {
        if (retires(this, idleUntil)) {
          return false;
        }
        // Taking the monitor does not use up a wake-up, so none is missed here.
        Thread.interrupted();
        LockSupport.parkNanos(idleUntil.nanosLeft());
      }
      return true;
    }
  }
}
