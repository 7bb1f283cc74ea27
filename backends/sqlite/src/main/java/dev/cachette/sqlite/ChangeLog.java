package dev.cachette.sqlite;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.Output;
import dev.cachette.timing.Deadline;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A short table of the ids that recent commits wrote, and a thread that reads its tail. SQLite has
 * no way to wake another process.
 */
final class ChangeLog implements AutoCloseable {
  private static final long POLL_MILLIS = 50;
  private static final int KEPT = 1024;

  /** A larger commit is logged as "anything may have changed". */
  private static final int MOST_IDS = 512;

  private final Pool pool;
  private final Duration timeout;
  private final Backend.Listener listener;
  private final Thread thread = new Thread(this::follow, "cachette-sqlite");
  private Position seen;

  /**
   * Restoring a backup into the open file raises the schema's counter, whatever the log then holds.
   */
  private record Position(long seq, long schema) {}

  ChangeLog(Pool pool, Duration timeout, Backend.Listener listener) {
    this.pool = pool;
    this.timeout = timeout;
    this.listener = listener;
    seen = pool.read(timeout, new Position(0, 0), ChangeLog::latest);
    thread.setDaemon(true);
    thread.start();
  }

  static void append(Link link, List<RecordId> ids) throws SQLException {
    Output joined = new Output();
    ids.stream().limit(MOST_IDS).forEach(id -> joined.bytes(id.bytes()));
    long seq =
        link.number(
            "INSERT INTO changes (ids) VALUES (?) RETURNING seq",
            (Object) (ids.size() > MOST_IDS ? null : joined.finish()));
    if (seq % 128 == 0) {
      link.update("DELETE FROM changes WHERE seq <= ?", seq - KEPT);
    }
  }

  private static Position latest(Link link) throws SQLException {
    return new Position(
        link.number("SELECT max(seq) FROM changes"), link.number("PRAGMA schema_version"));
  }

  /** What has happened up to a position. The ids are null if they are not all known. */
  private record Tail(Position position, @Nullable Set<RecordId> ids) {}

  private void follow() {
    boolean lost = false;
    while (!Thread.currentThread().isInterrupted()) {
      try {
        Tail tail = pool.read(timeout, new Tail(seen, Set.of()), this::readTail);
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
      LockSupport.parkNanos(MILLISECONDS.toNanos(POLL_MILLIS));
    }
  }

  private Tail readTail(Link link) throws SQLException {
    pool.file().requireSame();
    Position latest = latest(link);
    if (latest.seq() < seen.seq() || (latest.schema() != seen.schema() && seen.schema() != 0)) {
      return new Tail(latest, null);
    }
    if (latest.seq() == seen.seq()) {
      return new Tail(latest, Set.of());
    }
    long position = seen.seq();
    boolean complete = true;
    Set<RecordId> ids = new HashSet<>();
    try (ResultSet rows =
        link.prepare("SELECT seq, ids FROM changes WHERE seq > ? ORDER BY seq", position)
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
    return new Tail(new Position(position, latest.schema()), complete ? ids : null);
  }

  @Override
  public void close() {
    thread.interrupt();
    Deadline.after(timeout).join(thread);
  }
}
