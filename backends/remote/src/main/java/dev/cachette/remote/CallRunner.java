package dev.cachette.remote;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.remote.RetryableFailure.Category;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** Runs one session's calls to a server, and decides which failures allow another try. */
public final class CallRunner<L extends ServerConnection> implements AutoCloseable {

  private static final long QUIET_NANOS = 100_000_000;
  private static final long NOT_READY_NANOS = 40_000_000;

  /** Enough to get through a pool that a restart has left full of dead connections. */
  private static final int MOST_RECONNECTS = 32;

  /** With a check each second, a server that has frozen is found out in about two. */
  private static final Duration PROMPT = Duration.ofMillis(1500);

  private enum Use {
    PLAIN,
    URGENT,
    KEPT
  }

  private final String place;
  private final Duration timeout;
  private final ServerPools<L> server;
  private final Route<L> route;
  private final Runnable usable = this::beforeWaiting;
  private volatile boolean closed;

  /** {@code place} names the vault in messages. */
  public CallRunner(String place, Duration timeout, ServerPools<L> server, Route<L> route) {
    this.place = place;
    this.timeout = timeout;
    this.server = server;
    this.route = route;
  }

  /** Returns a runner on the same route that outlives this one, for work that sessions share. */
  public CallRunner<L> detached() {
    return new CallRunner<>(place, timeout, server, route);
  }

  public Duration timeout() {
    return timeout;
  }

  public Scheduler scheduler() {
    return server.scheduler();
  }

  /** Runs work that does no harm if repeated. */
  public <T> T ask(Function<L, T> work) {
    return run(Deadline.after(timeout), call -> work.apply(call.connection()));
  }

  /** Like {@link #ask}, for a check on the server that is of no use if its answer is late. */
  public <T> T askPromptly(Function<L, T> work) {
    return run(promptly(), Use.URGENT, call -> work.apply(call.connection()));
  }

  /** Returns the deadline of such a check. */
  public static Deadline promptly() {
    return Deadline.after(PROMPT);
  }

  /** Runs work, and again after a setback, unless it may have applied a write. */
  public <T> T run(Deadline deadline, Function<ServerCall<L>, T> work) {
    return run(deadline, Use.PLAIN, work);
  }

  /** Like {@link #ask}, but on success the connection is the work's own, to use and close. */
  public <T> T dedicate(Deadline deadline, Function<L, T> work) {
    return run(deadline, Use.KEPT, call -> work.apply(call.connection()));
  }

  /** Runs short work once on a dedicated connection, which an interrupt alone does not cost. */
  public <T> T askOn(L connection, Deadline deadline, Function<L, T> work) {
    ServerCall<L> call = new ServerCall<>(this, connection, deadline, true);
    call.bePatient();
    server.watch(call);
    try {
      return work.apply(connection);
    } catch (RetryableFailure retryable) {
      if (!Thread.currentThread().isInterrupted()) {
        server.pool(route).dropIdle();
      }
      throw retryable;
    } finally {
      server.running.remove(call);
      call.end();
    }
  }

  private <T> T run(Deadline deadline, Use use, Function<ServerCall<L>, T> work) {
    boolean locked = false;
    for (int tries = 0, reconnects = 0; ; deadline.backOff(tries++)) {
      requireUsable();
      if (locked && tooLate(deadline)) {
        throw stayedLocked();
      }
      ConnectionPool<L> pool = server.pool(route);
      ConnectionPool.Pooled<L> held = take(pool, deadline, use != Use.PLAIN);
      held.connection.serve(place);
      ServerCall<L> call =
          new ServerCall<>(
              this,
              held.connection,
              deadline,
              held.heard != null && System.nanoTime() - held.heard < QUIET_NANOS);
      boolean succeeded = false;
      boolean reusable = false;
      server.watch(call);
      try {
        T result = work.apply(call);
        succeeded = true;
        reusable = true;
        return result;
      } catch (RetryableFailure retryable) {
        locked = retryable.kind() == Category.LOCKED;
        reusable = locked;
        if (!locked) {
          route.doubt();
        }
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
        server.running.remove(call);
        if (!call.end() || (succeeded && use == Use.KEPT)) {
          pool.disown();
        } else if (reusable) {
          pool.giveBack(held);
        } else {
          pool.discard(held);
        }
      }
    }
  }

  private ConnectionPool.Pooled<L> take(ConnectionPool<L> pool, Deadline deadline, boolean urgent) {
    try {
      return pool.take(route, deadline, timeout, urgent, usable);
    } catch (RetryableFailure retryable) {
      throw unavailable(retryable.reason());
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

  private void beforeWaiting() {
    requireUsable();
    server.tidySoon();
  }

  /** Lets this session's writes finish, if they do so soon. */
  @Override
  public void close() {
    closed = true;
    server.wake(route);
    Deadline.despiteInterrupt(this::drain);
  }

  private void drain() {
    Deadline deadline = Deadline.after(ServerCall.GRACE.multipliedBy(2));
    while (!deadline.passed()) {
      List<ServerCall<L>> own =
          server.running.stream().filter(call -> call.owner.equals(this)).toList();
      if (own.isEmpty()) {
        return;
      }
      own.forEach(call -> call.cutIfDue(true));
      LockSupport.parkNanos(1_000_000);
    }
  }
}
