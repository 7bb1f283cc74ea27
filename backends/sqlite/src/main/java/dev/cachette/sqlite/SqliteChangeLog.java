package dev.cachette.sqlite;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.timing.Scheduler;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A short table of the ids that recent commits wrote, and a timer that reads its tail. SQLite has
 * no way to wake another process.
 */
final class SqliteChangeLog implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);
  private static final int KEPT = 1024;

  /** A larger commit is logged as "anything may have changed". */
  private static final int MOST_IDS = 512;

  private final SqlitePool pool;
  private final Duration timeout;
  private final Backend.Listener listener;
  private final Scheduler scheduler;
  private boolean lost;
  private LogPosition seen;

  /**
   * Restoring a backup into the open file raises the schema's counter, whatever the log then holds.
   */
  private record LogPosition(long seq, long schema) {}

  SqliteChangeLog(SqlitePool pool, Duration timeout, Backend.Listener listener) {
    this.pool = pool;
    this.timeout = timeout;
    this.listener = listener;
    seen = pool.read(timeout, new LogPosition(0, 0), SqliteChangeLog::latest);
    scheduler = new Scheduler(System::currentTimeMillis, Scheduler::log);
    scheduler.punctuallyAfter(POLL, this::poll);
  }

  static void append(SqliteConnection connection, List<RecordId> ids) throws SQLException {
    WireWriter joined = new WireWriter();
    ids.stream().limit(MOST_IDS).forEach(id -> joined.bytes(id.bytes()));
    long seq =
        connection.number(
            "INSERT INTO changes (ids) VALUES (?) RETURNING seq",
            (Object) (ids.size() > MOST_IDS ? null : joined.finish()));
    if (seq % 128 == 0) {
      connection.update("DELETE FROM changes WHERE seq <= ?", seq - KEPT);
    }
  }

  private static LogPosition latest(SqliteConnection connection) throws SQLException {
    return new LogPosition(
        connection.number("SELECT max(seq) FROM changes"),
        connection.number("PRAGMA schema_version"));
  }

  /** What has happened up to a position. The ids are null if they are not all known. */
  private record LogTail(LogPosition position, @Nullable Set<RecordId> ids) {}

  private void poll() {
    try {
      LogTail tail = pool.read(timeout, new LogTail(seen, Set.of()), this::readTail);
      seen = tail.position();
      if (lost || tail.ids() == null) {
        listener.reset();
      } else if (!tail.ids().isEmpty()) {
        listener.changed(tail.ids());
      }
      lost = false;
    } catch (RuntimeException | Error e) {
      if (!lost && !Thread.currentThread().isInterrupted()) {
        listener.lost();
      }
      lost = true;
    }
    scheduler.punctuallyAfter(POLL, this::poll);
  }

  private LogTail readTail(SqliteConnection connection) throws SQLException {
    pool.file().requireSame();
    LogPosition latest = latest(connection);
    if (latest.seq() < seen.seq() || (latest.schema() != seen.schema() && seen.schema() != 0)) {
      return new LogTail(latest, null);
    }
    if (latest.seq() == seen.seq()) {
      return new LogTail(latest, Set.of());
    }
    long position = seen.seq();
    boolean complete = true;
    Set<RecordId> ids = new HashSet<>();
    try (ResultSet rows =
        connection
            .prepare("SELECT seq, ids FROM changes WHERE seq > ? ORDER BY seq", position)
            .executeQuery()) {
      while (rows.next()) {
        byte[] joined = rows.getBytes(2);
        complete &= rows.getLong(1) == position + 1 && joined != null;
        position = rows.getLong(1);
        for (int at = 0; complete && joined != null && at < joined.length; at += RecordId.LENGTH) {
          ids.add(RecordId.of(Arrays.copyOfRange(joined, at, at + RecordId.LENGTH)));
        }
      }
    }
    return new LogTail(new LogPosition(position, latest.schema()), complete ? ids : null);
  }

  @Override
  public void close() {
    scheduler.close();
  }
}
