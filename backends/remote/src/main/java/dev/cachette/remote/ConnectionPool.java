package dev.cachette.remote;

import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A session's connections. They are opened on other threads, since a driver or the user's own pool
 * may block without limit, and a caller takes whichever is free first.
 */
final class ConnectionPool<L extends ServerConnection> {
  static final int SIZE = 10;

  /** After this long a second connection is tried, since a frozen server may have been replaced. */
  private static final Duration STALLED = Duration.ofSeconds(2);

  private record PendingConnect(Deadline stalled, Deadline givenUp) {}

  /** A connection and its history. */
  static final class Pooled<L> {
    final L connection;
    final long opened = System.nanoTime();
    long released = opened;
    boolean used;

    Pooled(L connection) {
      this.connection = connection;
    }
  }

  private final Supplier<L> opener;
  private final ConnectionOwnership ownership;
  private final Scheduler scheduler;
  private final Duration timeout;
  private final ReentrantLock lock = new ReentrantLock(true);
  private final Condition changed = lock.newCondition();
  private final Deque<Pooled<L>> idle = new ArrayDeque<>();
  private final Set<PendingConnect> opening = new HashSet<>();
  private int lent;
  private int waiting;
  private @Nullable RuntimeException lastFailure;
  private int failures;
  private volatile boolean closed;

  ConnectionPool(
      Supplier<L> opener, ConnectionOwnership ownership, Scheduler scheduler, Duration timeout) {
    this.opener = opener;
    this.ownership = ownership;
    this.scheduler = scheduler;
    this.timeout = timeout;
  }

  /** Lends a connection, or throws what the opener did. */
  Pooled<L> take(Deadline deadline) {
    lock.lock();
    waiting++;
    try {
      int failuresBefore = failures;
      while (idle.isEmpty()) {
        if (closed) {
          throw new IllegalStateException("The vault is closed.");
        }
        // A server may refuse one more connection while those that are lent still work.
        RuntimeException failure = failures == failuresBefore ? null : lastFailure;
        if (failure != null && (lent == 0 || deadline.passed())) {
          throw failure;
        }
        if (deadline.passed()) {
          throw new RetryableFailure(
              RetryableFailure.Category.NOT_READY, "no connection was made or freed in time");
        }
        if (failure == null && lent + opening.size() < SIZE && promising() < waiting) {
          PendingConnect attempt =
              new PendingConnect(Deadline.after(STALLED), Deadline.after(timeout));
          opening.add(attempt);
          scheduler.execute(() -> open(attempt));
        }
        changed.awaitNanos(Math.min(deadline.nanosLeft(), STALLED.toNanos()));
      }
      lent++;
      return idle.pop();
    } catch (InterruptedException e) {
      throw Deadline.interrupted();
    } finally {
      waiting--;
      lock.unlock();
    }
  }

  private long promising() {
    return opening.stream().filter(attempt -> !attempt.stalled().passed()).count();
  }

  private void open(PendingConnect attempt) {
    L connection;
    try {
      connection = opener.get();
    } catch (RuntimeException | Error e) {
      RuntimeException failure =
          e instanceof RuntimeException known ? known : RetryableFailure.fatal(e);
      change(
          () -> {
            if (opening.remove(attempt)) {
              lastFailure = failure;
              failures++;
            }
          });
      return;
    }
    Pooled<L> held = new Pooled<>(connection);
    // In one step, or a waiter would find it neither opening nor idle, and open another.
    change(
        () -> {
          opening.remove(attempt);
          idle.push(held);
        });
    if (closed) {
      dropIdle();
    }
  }

  void giveBack(Pooled<L> held) {
    held.used = true;
    held.released = System.nanoTime();
    if (ownership.over(held.released - held.opened, 0)) {
      discard(held);
    } else {
      offer(held);
    }
  }

  private void offer(Pooled<L> held) {
    lock.lock();
    try {
      if (!closed) {
        lent--;
        idle.push(held);
        changed.signal();
        return;
      }
    } finally {
      lock.unlock();
    }
    discard(held);
  }

  void discard(Pooled<L> held) {
    try {
      held.connection.close();
    } finally {
      disown();
    }
  }

  /** Stops counting a connection that was lent. */
  void disown() {
    change(() -> lent--);
  }

  /** Closes the idle connections, which are likely to have failed along with another. */
  void dropIdle() {
    drop(held -> true);
  }

  /** Lets go of what has been held or awaited too long, and returns whether anything is left. */
  boolean sweep() {
    long now = System.nanoTime();
    drop(held -> ownership.over(now - held.opened, now - held.released));
    lock.lock();
    try {
      if (opening.removeIf(attempt -> attempt.givenUp().passed())) {
        changed.signalAll();
      }
      return !idle.isEmpty() || !opening.isEmpty() || lent > 0;
    } finally {
      lock.unlock();
    }
  }

  private void drop(Predicate<Pooled<L>> unwanted) {
    List<Pooled<L>> dropped = new ArrayList<>();
    lock.lock();
    try {
      idle.stream().filter(unwanted).forEach(dropped::add);
      idle.removeAll(dropped);
      lent += dropped.size();
    } finally {
      lock.unlock();
    }
    dropped.forEach(this::discard);
  }

  private void change(Runnable change) {
    lock.lock();
    try {
      change.run();
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }

  void close() {
    change(() -> closed = true);
    dropIdle();
  }
}
