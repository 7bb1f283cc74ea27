package dev.cachette.sqlite;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.OperationTimeoutException;
import dev.cachette.timing.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Lends connections, and waits out other processes' locks in a way that can be interrupted. */
final class SqlitePool implements AutoCloseable {
  private static final int SIZE = Math.min(16, 2 + 2 * Runtime.getRuntime().availableProcessors());

  interface Work<T> {
    T run(SqliteConnection connection) throws SQLException;
  }

  private final DatabaseFile file;
  private final Semaphore permits = new Semaphore(SIZE);

  /**
   * A thread looks first where it last left one, so that a connection's pages stay in one core's
   * cache.
   */
  private final AtomicReferenceArray<@Nullable SqliteConnection> idle =
      new AtomicReferenceArray<>(SIZE);

  private volatile boolean found;
  private volatile boolean closed;

  SqlitePool(DatabaseFile file) {
    this.file = file;
  }

  DatabaseFile file() {
    return file;
  }

  /** Whether the file is there, or was while this pool has been open. */
  boolean found() {
    requireOpen();
    if (!found && file.exists()) {
      found = true;
    }
    return found;
  }

  void createFile() {
    file.create();
    found = true;
  }

  /** Runs work on the tables, or returns {@code ifEmpty} if there are none yet. */
  <T> T read(Duration timeout, T ifEmpty, Work<T> work) {
    return found()
        ? use(
            Deadline.after(timeout),
            connection -> connection.hasSchema() ? work.run(connection) : ifEmpty)
        : ifEmpty;
  }

  /**
   * Runs the work, again if the database is busy. A connection that fails is closed, not reused.
   */
  <T> T use(Deadline deadline, Work<T> work) {
    if (!permits.tryAcquire()
        && !deadline.tryAwait(nanos -> permits.tryAcquire(nanos, NANOSECONDS))) {
      throw stayedLocked();
    }
    try {
      for (int tries = 0; ; pause(deadline, tries++)) {
        requireOpen();
        SqliteConnection connection = takeIdle();
        try {
          connection = connection == null ? new SqliteConnection(file) : connection;
          T result = work.run(connection);
          if (!connection.outdated()) {
            putIdle(connection);
            connection = null;
            return result;
          }
        } catch (SQLException e) {
          if (!SqliteErrors.busy(e) && (connection == null || !connection.outdated())) {
            throw SqliteErrors.translate(file, e);
          }
        } finally {
          if (connection != null) {
            connection.close();
          }
        }
      }
    } finally {
      permits.release();
    }
  }

  private static int home() {
    return (int) (Thread.currentThread().getId() % SIZE);
  }

  private @Nullable SqliteConnection takeIdle() {
    for (int at = home(), end = at + SIZE; at < end; at++) {
      SqliteConnection found = idle.get(at % SIZE) == null ? null : idle.getAndSet(at % SIZE, null);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private void putIdle(SqliteConnection connection) {
    for (int at = home(); !idle.compareAndSet(at, null, connection); at = (at + 1) % SIZE) {
      Thread.onSpinWait();
    }
  }

  void pause(Deadline deadline, int tries) {
    requireOpen();
    if (deadline.passed()) {
      throw stayedLocked();
    }
    deadline.backOff(Math.min(tries, 5));
  }

  OperationTimeoutException stayedLocked() {
    return new OperationTimeoutException(
        file
            + " stayed locked by another writer until the timeout. Nothing was written. Try again.");
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The vault is closed.");
    }
  }

  /** Waits for the calls that are under way, none of which will wait for a lock any longer. */
  @Override
  public synchronized void close() {
    closed = true;
    permits.acquireUninterruptibly(SIZE);
    for (SqliteConnection next = takeIdle(); next != null; next = takeIdle()) {
      next.close();
    }
    permits.release(SIZE);
  }
}
