package dev.cachette.remote;

import static java.util.Objects.requireNonNull;

import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One use of a connection, which is cut if it outlasts its deadline or is interrupted. */
public final class ServerCall<L extends ServerConnection> {
  /** A write gets this much longer, since its answer is worth more than a quick failure. */
  static final Duration GRACE = Duration.ofSeconds(1);

  static final Duration LOOK = Duration.ofMillis(50);
  static final String SILENCE = "it did not answer in time";

  final CallRunner<L> owner;
  private final Thread thread = Thread.currentThread();
  private final L connection;
  private final Deadline deadline;
  private final boolean recentlyHeard;
  private @Nullable Deadline grace;
  private boolean patient;
  private boolean writing;
  private boolean ended;
  private boolean cut;

  ServerCall(CallRunner<L> owner, L connection, Deadline deadline, boolean recentlyHeard) {
    this.owner = owner;
    this.connection = connection;
    this.deadline = deadline;
    this.recentlyHeard = recentlyHeard;
  }

  public L connection() {
    return connection;
  }

  public Deadline deadline() {
    return deadline;
  }

  /**
   * Declares that what is sent from now on must not be repeated. A connection that has been quiet
   * is tried first, so that one that died meanwhile does not leave the outcome in doubt.
   */
  public void beginWrite() {
    if (!recentlyHeard) {
      connection.ping();
    }
    beginCommit();
  }

  /** Declares the same, on a connection that has just answered. */
  public void beginCommit() {
    Deadline.checkInterrupt();
    synchronized (this) {
      if (cut) {
        throw new RetryableFailure(RetryableFailure.Category.BROKEN, SILENCE);
      }
      writing = true;
    }
  }

  /** Gives the call the grace of a write if it is interrupted, though not at its deadline. */
  synchronized void bePatient() {
    patient = true;
  }

  /**
   * Runs an exchange on another thread, and leaves it behind if the call is cut. Closing a TLS
   * socket does not free a thread that is blocked in sending more than the socket's buffer holds.
   */
  public <T> T aside(Supplier<T> exchange) {
    FutureTask<T> task = new FutureTask<>(exchange::get);
    owner.scheduler().dedicate(task);
    boolean interrupted = false;
    try {
      while (!wasCut()) {
        try {
          return task.get(LOOK.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        } catch (TimeoutException e) {
          cutIfDue(interrupted);
        }
      }
      throw new RetryableFailure(RetryableFailure.Category.BROKEN, SILENCE);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) requireNonNull(e.getCause());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  synchronized boolean patient() {
    return patient;
  }

  synchronized boolean writing() {
    return writing;
  }

  synchronized boolean wasCut() {
    return cut;
  }

  /** Aborts the connection if its time is up. Aborting can block, so another thread does it. */
  synchronized void cutIfDue(boolean stopping) {
    if (ended || cut) {
      return;
    }
    if (grace == null && (stopping || deadline.passed() || thread.isInterrupted())) {
      grace = Deadline.after(writing || (patient && !deadline.passed()) ? GRACE : Duration.ZERO);
    }
    cut = grace != null && grace.passed();
    if (cut) {
      owner
          .scheduler()
          .dedicate(
              () -> {
                try (connection) {
                  connection.abort();
                }
              });
    }
  }

  /** Returns whether the connection is still whole. If not, it is being closed already. */
  synchronized boolean end() {
    ended = true;
    return !cut;
  }
}
