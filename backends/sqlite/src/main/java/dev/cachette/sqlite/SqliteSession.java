package dev.cachette.sqlite;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.timing.Deadline;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Reads run side by side. Writes queue here, and then for the file's lock. */
final class SqliteSession implements Backend.Session {
  private static final Duration LOG_WAIT = Duration.ofSeconds(1);

  private final SqlitePool pool;
  private final Duration timeout;
  private final ReentrantLock writing = new ReentrantLock(true);
  private volatile @Nullable SqliteChangeLog changeLog;

  SqliteSession(SqlitePool pool, Duration timeout) {
    this.pool = pool;
    this.timeout = timeout;
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    Optional<StoredRecord> found =
        pool.read(timeout, Optional.empty(), connection -> SqliteReads.read(connection, id));
    // A missing header invites a new vault, and a mangled index can hide one without an error.
    if (found.isEmpty() && id.equals(RecordId.FIRST)) {
      checkIntegrity();
    }
    return found;
  }

  @Override
  public void checkIntegrity() {
    if (!pool.read(timeout, true, SqliteReads::allReachable)) {
      throw new DamagedException(
          pool.file()
              + " is damaged, and may hide records. Restore it from a backup, or try SQLite's REINDEX on a copy.");
    }
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    return snapshot(
        timeout, Map.of(), connection -> SqliteReads.readAll(connection, List.copyOf(ids)));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return pool.read(
        timeout, List.of(), connection -> SqliteReads.scan(connection, first, last, limit));
  }

  private <T> T snapshot(Duration wait, T ifEmpty, SqlitePool.Work<T> work) {
    return pool.read(
        wait,
        ifEmpty,
        connection -> {
          connection.update("BEGIN");
          T result = work.run(connection);
          connection.update("COMMIT");
          return result;
        });
  }

  @Override
  public boolean commit(Batch batch, Duration wait) {
    boolean holdsIfEmpty = batch.checks().stream().allMatch(check -> check.version() == null);
    List<RecordId> written = batch.written();
    if (written.isEmpty()) {
      return snapshot(
          wait, holdsIfEmpty, connection -> SqliteReads.hold(connection, batch.checks()));
    }
    if (!pool.found()) {
      if (!holdsIfEmpty) {
        return false;
      }
      pool.createFile();
    }
    boolean applied =
        write(
                wait,
                connection -> {
                  if (!SqliteWrites.apply(connection, batch)) {
                    return 0;
                  }
                  SqliteChangeLog.append(connection, written);
                  return written.size();
                })
            > 0;
    if (applied && written.contains(RecordId.FIRST)) {
      emptyLog();
    }
    return applied;
  }

  /** The work returns how many records it changed. With none, whatever it began is undone. */
  private int write(Duration wait, SqlitePool.Work<Integer> work) {
    Deadline deadline = Deadline.after(wait);
    if (!deadline.tryAwait(nanos -> writing.tryLock(nanos, NANOSECONDS))) {
      throw pool.stayedLocked();
    }
    try {
      return pool.use(
          deadline,
          connection -> {
            pool.file().requireSame();
            connection.prepareToWrite();
            for (int tries = 0; !connection.tryBeginWrite(); tries++) {
              pool.pause(deadline, tries);
            }
            connection.requireKnownLayout();
            int changed = work.run(connection);
            if (changed == 0) {
              connection.update("ROLLBACK");
            } else {
              finish(connection);
            }
            return changed;
          });
    } finally {
      writing.unlock();
    }
  }

  private void finish(SqliteConnection connection) throws SQLException {
    try {
      connection.update("COMMIT");
    } catch (SQLException e) {
      if (SqliteErrors.mayHaveCommitted(e)) {
        throw new OutcomeUnknownException(
            "The disk failed while a write to "
                + pool.file()
                + " was being synced. Check the disk, and read to learn whether it applied.",
            e);
      }
      throw e;
    }
  }

  /** The header changes when keys are dropped, and the files may hold records sealed under them. */
  private void emptyLog() {
    Deadline deadline = Deadline.after(LOG_WAIT);
    try {
      for (int tries = 0; !pool.use(deadline, SqliteConnection::tryEmptyLog); tries++) {
        pool.pause(deadline, tries);
      }
    } catch (RuntimeException e) {
      // The commit stands. The log is reused, or deleted when the last process closes the file.
      System.getLogger("dev.cachette")
          .log(System.Logger.Level.DEBUG, "Cannot empty SQLite's log.", e);
    }
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    changeLog = new SqliteChangeLog(pool, timeout, listener);
  }

  @Override
  public long purge(long cutoffMillis) {
    long count = 0;
    while (pool.read(
        timeout, false, connection -> SqliteReads.anyExpired(connection, cutoffMillis))) {
      count +=
          write(timeout, connection -> SqliteWrites.deleteSomeExpired(connection, cutoffMillis));
    }
    return count;
  }

  @Override
  public void close() {
    try (pool) {
      SqliteChangeLog log = changeLog;
      if (log != null) {
        log.close();
      }
    }
  }
}
