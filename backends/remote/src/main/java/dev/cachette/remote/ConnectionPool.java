package dev.cachette.remote;

import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one server, lent in the order of asking. They are opened on other threads,
 * since a driver or the user's own pool may block without limit.
 */
final class ConnectionPool<L extends ServerConnection> {
  static final int SIZE = 10;

  /** After this long a second connection is tried, since a frozen server may have been replaced. */
  private static final Duration STALLED = Duration.ofSeconds(2);

  /**
   * How long one borrowed connection may wait for the next call, since borrowing takes two thread
   * switches.
   */
  private static final Duration LINGER = Duration.ofMillis(10);

  private record PendingConnect(Deadline stalled, Deadline givenUp) {}

  /** A connection and its history. */
  static final class Pooled<L> {
    final L connection;
    final long opened = System.nanoTime();
    long released = opened;
    @Nullable Long heard;

    Pooled(L connection) {
      this.connection = connection;
    }
  }

  private final class Waiter {
    final Route<L> route;
    final Duration patience;
    final Condition woken = lock.newCondition();
    @Nullable PendingConnect attempt;
    @Nullable Pooled<L> given;
    @Nullable RuntimeException failure;

    Waiter(Route<L> route, Duration patience) {
      this.route = route;
      this.patience = patience;
    }
  }

  private final ConnectionOwnership ownership;
  private final Scheduler scheduler;
  private final ReentrantLock lock = new ReentrantLock();
  private final Deque<Pooled<L>> idle = new ArrayDeque<>();
  private final Deque<Waiter> waiters = new ArrayDeque<>();
  private final Set<PendingConnect> opening = new HashSet<>();

  /** When the connections that went back to another pool last answered us. */
  private final Map<Object, Long> lastHeard = Collections.synchronizedMap(new WeakHashMap<>());

  private int lent;
  private boolean lingering;
  private boolean closed;

  ConnectionPool(ConnectionOwnership ownership, Scheduler scheduler) {
    this.ownership = ownership;
    this.scheduler = scheduler;
  }

  /**
   * Lends a connection, or throws what opening one did.
   *
   * @param patience how long a connect that this call starts is counted on
   * @param urgent whether to go ahead of all who wait
   * @param check is run before each wait, and throws if the caller has been closed
   */
  Pooled<L> take(
      Route<L> route, Deadline deadline, Duration patience, boolean urgent, Runnable check) {
    lock.lock();
    try {
      if (!idle.isEmpty()) {
        lent++;
        return idle.pop();
      }
      Waiter waiter = new Waiter(route, patience);
      if (urgent) {
        waiters.addFirst(waiter);
      } else {
        waiters.addLast(waiter);
      }
      try {
        startConnects();
        return await(waiter, deadline, check);
      } finally {
        if (waiter.given == null) {
          waiters.remove(waiter);
        }
      }
    } finally {
      lock.unlock();
    }
  }

  private Pooled<L> await(Waiter waiter, Deadline deadline, Runnable check) {
    while (waiter.given == null) {
      check.run();
      // A server may refuse one more connection while those that are lent still work.
      if (waiter.failure != null
          && (lent == 0 || ownership == ConnectionOwnership.SINGLE_USE || deadline.passed())) {
        throw waiter.failure;
      }
      if (deadline.passed()) {
        throw new RetryableFailure(
            RetryableFailure.Category.NOT_READY, "no connection was made or freed in time");
      }
      try {
        waiter.woken.awaitNanos(deadline.nanosLeft());
      } catch (InterruptedException e) {
        // The check throws, unless a connection has just been handed over.
        Thread.currentThread().interrupt();
      }
    }
    return waiter.given;
  }

  private void startConnects() {
    if (lent >= SIZE) {
      return;
    }
    long counted = lent + opening.stream().filter(attempt -> !attempt.stalled().passed()).count();
    for (Iterator<Waiter> all = waiters.iterator();
        all.hasNext() && counted < SIZE && opening.size() < 3 * SIZE; ) {
      Waiter waiter = all.next();
      if (waiter.failure == null && (waiter.attempt == null || waiter.attempt.stalled().passed())) {
        PendingConnect attempt =
            new PendingConnect(Deadline.after(STALLED), Deadline.after(waiter.patience));
        waiter.attempt = attempt;
        opening.add(attempt);
        counted++;
        scheduler.dedicate(() -> open(waiter, attempt));
      }
    }
  }

  private void open(Waiter waiter, PendingConnect attempt) {
    Pooled<L> held;
    try {
      held = new Pooled<>(waiter.route.open());
    } catch (RuntimeException | Error e) {
      fail(
          waiter.route,
          attempt,
          e instanceof RuntimeException known ? known : RetryableFailure.fatal(e));
      return;
    }
    held.heard = lastHeard.get(held.connection.physical());
    boolean kept =
        change(
            () -> {
              opening.remove(attempt);
              boolean room = lent + idle.size() < SIZE;
              lent++;
              return room
                  && ((waiter.given == null && waiters.remove(waiter))
                      ? hand(waiter, held)
                      : keep(held));
            });
    if (!kept) {
      discard(held);
    }
  }

  /**
   * Other sessions have timeouts of their own, and perhaps other servers, so they try for
   * themselves.
   */
  private void fail(Route<L> route, PendingConnect attempt, RuntimeException failure) {
    change(
        () -> {
          if (opening.remove(attempt)) {
            for (Waiter waiter : waiters) {
              if (waiter.route.equals(route)) {
                waiter.failure = failure;
                waiter.woken.signal();
              }
            }
          }
          return true;
        });
  }

  private boolean hand(Waiter waiter, Pooled<L> held) {
    waiter.given = held;
    waiter.woken.signal();
    return true;
  }

  /** Passes a lent connection to the first who waits, or lets it idle. Returns false if neither. */
  private boolean keep(Pooled<L> held) {
    if (closed || ownership.over(System.nanoTime() - held.opened, 0)) {
      return false;
    }
    if (!waiters.isEmpty()) {
      return hand(waiters.remove(), held);
    }
    if (ownership == ConnectionOwnership.BORROWED) {
      if (!idle.isEmpty()) {
        return false;
      }
      if (!lingering) {
        lingering = true;
        scheduler.tick(LINGER, () -> scheduler.dedicate(this::endLinger));
      }
    }
    lent--;
    idle.push(held);
    return true;
  }

  private void endLinger() {
    change(
        () -> {
          lingering = false;
          return true;
        });
    takeIdle(held -> true).forEach(this::retire);
  }

  void giveBack(Pooled<L> held) {
    held.released = System.nanoTime();
    held.heard = held.released;
    if (!change(() -> keep(held))) {
      retire(held);
    }
  }

  private void retire(Pooled<L> held) {
    if (ownership != ConnectionOwnership.OWNED && held.heard != null) {
      lastHeard.put(held.connection.physical(), held.heard);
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
    change(
        () -> {
          if (--lent == 0) {
            waiters.stream()
                .filter(waiter -> waiter.failure != null)
                .forEach(waiter -> waiter.woken.signal());
          }
          return true;
        });
  }

  /** Has a session's waiters run their checks. */
  void wake(Route<L> route) {
    change(
        () -> {
          waiters.stream()
              .filter(waiter -> waiter.route.equals(route))
              .forEach(waiter -> waiter.woken.signal());
          return true;
        });
  }

  /** Closes the idle connections, which are likely to have failed along with another. */
  void dropIdle() {
    takeIdle(held -> true).forEach(this::discard);
    lastHeard.clear();
  }

  /** Lets go of what has been held or awaited too long, and returns whether anything is left. */
  boolean sweep() {
    long now = System.nanoTime();
    Predicate<Pooled<L>> due = held -> ownership.over(now - held.opened, now - held.released);
    // They stay idle until the task runs, so that closing meanwhile still finds them.
    if (change(() -> idle.stream().anyMatch(due))) {
      scheduler.dedicate(() -> takeIdle(due).forEach(this::retire));
    }
    return change(
        () -> {
          opening.removeIf(attempt -> attempt.givenUp().passed());
          return !idle.isEmpty() || !opening.isEmpty() || !waiters.isEmpty() || lent > 0;
        });
  }

  private List<Pooled<L>> takeIdle(Predicate<Pooled<L>> unwanted) {
    List<Pooled<L>> taken = new ArrayList<>();
    change(
        () -> {
          idle.stream().filter(unwanted).forEach(taken::add);
          lent += taken.size();
          return idle.removeAll(taken);
        });
    return taken;
  }

  private boolean change(BooleanSupplier change) {
    lock.lock();
    try {
      boolean result = change.getAsBoolean();
      if (!waiters.isEmpty()) {
        startConnects();
      }
      return result;
    } finally {
      lock.unlock();
    }
  }

  void close() {
    change(
        () -> {
          closed = true;
          return true;
        });
    dropIdle();
  }
}
