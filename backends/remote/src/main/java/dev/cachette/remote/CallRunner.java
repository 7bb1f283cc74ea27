package dev.cachette.remote;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.remote.RetryableFailure.Category;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;

/** Runs one session's calls to a server, and decides which failures allow another try. */
public final class CallRunner<L extends ServerConnection> implements AutoCloseable {

  private static final long QUIET_NANOS = 100_000_000;
  private static final long NOT_READY_NANOS = 40_000_000;

  /** Enough to get through a pool that a restart has left full of dead connections. */
  private static final int MOST_RECONNECTS = 32;

  /** With a check each second, a server that has frozen is found out in about two. */
  private static final Duration PROMPT = Duration.ofMillis(1500);

  private final String place;
  private final Duration timeout;
  private final Scheduler scheduler = new Scheduler(System::currentTimeMillis, Scheduler::log);
  private final ConnectionPool<L> pool;
  private final Set<ServerCall<L>> running = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean looking = new AtomicBoolean();
  private volatile boolean closed;

  /**
   * The opener fails with a {@link RetryableFailure}, or with an exception for the caller.
   *
   * @param place names the vault in messages
   */
  public CallRunner(
      String place, Duration timeout, ConnectionOwnership ownership, Supplier<L> opener) {
    this.place = place;
    this.timeout = timeout;
    pool = new ConnectionPool<>(opener, ownership, scheduler, timeout);
  }

  public Duration timeout() {
    return timeout;
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  /** Runs work that does no harm if repeated. */
  public <T> T ask(Function<L, T> work) {
    return run(Deadline.after(timeout), call -> work.apply(call.connection()));
  }

  /** Like {@link #ask}, for a check on the server that is of no use if its answer is late. */
  public <T> T askPromptly(Function<L, T> work) {
    return run(promptly(), call -> work.apply(call.connection()));
  }

  /** Returns the deadline of such a check. */
  public Deadline promptly() {
    return Deadline.after(Collections.min(List.of(timeout, PROMPT)));
  }

  /** Runs work, and again after a setback, unless it may have applied a write. */
  public <T> T run(Deadline deadline, Function<ServerCall<L>, T> work) {
    return run(deadline, false, work);
  }

  /** Like {@link #ask}, but on success the connection is the work's own, to use and close. */
  public <T> T dedicate(Deadline deadline, Function<L, T> work) {
    return run(deadline, true, call -> work.apply(call.connection()));
  }

  /** Runs short work once on a dedicated connection, which an interrupt alone does not cost. */
  public <T> T askOn(L connection, Deadline deadline, Function<L, T> work) {
    ServerCall<L> call = new ServerCall<>(connection, deadline, true, scheduler);
    call.bePatient();
    watch(call);
    try {
      return work.apply(connection);
    } catch (RetryableFailure retryable) {
      if (!Thread.currentThread().isInterrupted()) {
        pool.dropIdle();
      }
      throw retryable;
    } finally {
      running.remove(call);
      call.end();
    }
  }

  private <T> T run(Deadline deadline, boolean keep, Function<ServerCall<L>, T> work) {
    boolean locked = false;
    for (int tries = 0, reconnects = 0; ; deadline.backOff(tries++)) {
      requireUsable();
      if (locked && tooLate(deadline)) {
        throw stayedLocked();
      }
      ConnectionPool.Pooled<L> held = take(deadline);
      ServerCall<L> call =
          new ServerCall<>(
              held.connection,
              deadline,
              held.used && System.nanoTime() - held.released < QUIET_NANOS,
              scheduler);
      boolean succeeded = false;
      boolean reusable = false;
      watch(call);
      try {
        T result = work.apply(call);
        succeeded = true;
        reusable = true;
        return result;
      } catch (RetryableFailure retryable) {
        locked = retryable.kind() == Category.LOCKED;
        reusable = locked;
        boolean reconnecting =
            retryable.kind() == Category.BROKEN || retryable.kind() == Category.MISDIRECTED;
        // The idle ones lead to the same server, and each would take as long to be found dead.
        if (reconnecting && !Thread.currentThread().isInterrupted()) {
          pool.dropIdle();
        }
        throwIfFinal(retryable, call, reconnecting && ++reconnects > MOST_RECONNECTS);
        if (retryable.kind() == Category.NOT_READY) {
          deadline.pause(NOT_READY_NANOS);
        }
      } finally {
        running.remove(call);
        if (!call.end() || (succeeded && keep)) {
          pool.disown();
        } else if (reusable) {
          pool.giveBack(held);
        } else {
          pool.discard(held);
        }
      }
    }
  }

  private ConnectionPool.Pooled<L> take(Deadline deadline) {
    try {
      return pool.take(deadline);
    } catch (RetryableFailure retryable) {
      throw unavailable(retryable.reason());
    } finally {
      look();
    }
  }

  private void throwIfFinal(RetryableFailure retryable, ServerCall<L> call, boolean triedEnough) {
    String reason = call.wasCut() ? ServerCall.SILENCE : retryable.reason();
    if (retryable.kind() == Category.BROKEN && call.writing()) {
      throw new OutcomeUnknownException(
          "A write was sent to %s, but %s. It may have applied, or may yet: read before repeating it."
              .formatted(place, reason));
    }
    requireUsable();
    if (triedEnough || tooLate(call.deadline())) {
      throw retryable.kind() == Category.LOCKED ? stayedLocked() : unavailable(reason);
    }
  }

  /** A try that began with no time left would hide the last reason behind a timeout of its own. */
  private static boolean tooLate(Deadline deadline) {
    return deadline.nanosLeft() < 2 * NOT_READY_NANOS;
  }

  private OperationTimeoutException stayedLocked() {
    return new OperationTimeoutException(
        place + " stayed locked by another transaction. Nothing was written. Try again.");
  }

  public BackendUnavailableException unavailable(String reason) {
    return new BackendUnavailableException(
        "%s cannot be used: %s. Nothing was written. Check the server and its URL, and try again."
            .formatted(place, reason));
  }

  private void requireUsable() {
    if (closed) {
      throw new IllegalStateException("The vault is closed.");
    }
    Deadline.checkInterrupt();
  }

  private void watch(ServerCall<L> call) {
    running.add(call);
    look();
  }

  /** Socket calls ignore interrupts, and sends have no timeout, so another thread keeps watch. */
  private void look() {
    if (!looking.get() && looking.compareAndSet(false, true)) {
      scheduler.after(ServerCall.LOOK, this::sweep);
    }
  }

  private void sweep() {
    cutOverdue();
    looking.set(false);
    if (!running.isEmpty()) {
      look();
    }
    if (pool.sweep()) {
      look();
    }
  }

  private void cutOverdue() {
    running.forEach(call -> call.cutIfDue(closed));
  }

  /** Lets writes under way finish, if they do so soon. */
  @Override
  public void close() {
    closed = true;
    pool.close();
    Deadline.despiteInterrupt(this::drain);
  }

  private void drain() {
    Deadline deadline = Deadline.after(ServerCall.GRACE.multipliedBy(2));
    while (!running.isEmpty() && !deadline.passed()) {
      cutOverdue();
      LockSupport.parkNanos(1_000_000);
    }
    scheduler.close();
  }
}
