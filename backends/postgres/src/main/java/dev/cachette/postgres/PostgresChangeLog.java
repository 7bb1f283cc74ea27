package dev.cachette.postgres;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.NoticeReader;
import dev.cachette.remote.WireFormat;
import dev.cachette.timing.Deadline;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Follows {@code cachette_changes}, a ring of recent commits. A notification only says "look now",
 * so one that is swallowed costs time and loses nothing. Transactions do not commit in the order of
 * their ids, so the position in the ring is a snapshot, not a number.
 */
final class PostgresChangeLog implements NoticeReader.NoticeSource {
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);
  private static final Duration FAREWELL = Duration.ofSeconds(1);
  private static final int SLICE_MILLIS = 50;

  /** Under a stream of commits, looks are this far apart. */
  private static final long SPACING_NANOS = 10_000_000;

  /**
   * A restore keeps the header's version, but stores its row anew. Behind a pooler or a pool, a
   * failover may show only as a server that started at another time.
   */
  private static final String ORIGIN =
      """
      pg_is_in_recovery(), concat(extract(epoch FROM pg_postmaster_start_time()), ' ',
        (SELECT concat(tableoid, ' ', xmin) FROM cachette_records WHERE vault = ? AND id = ?))
      """;

  private static final String NOW = "SELECT txid_current_snapshot()::text, " + ORIGIN;

  private static final String NOW_WITHOUT_TABLES =
      "SELECT txid_current_snapshot()::text, pg_is_in_recovery(), concat(extract(epoch FROM pg_postmaster_start_time()), ' ')";

  /**
   * A ring that was restored from another server holds transaction ids that this one has yet to
   * give out. Such an entry was stored by an earlier transaction than the one it names, so it is no
   * news, and replacing it loses nothing.
   */
  private static final String SINCE =
      """
      WITH s AS MATERIALIZED (SELECT ?::txid_snapshot AS before, txid_current_snapshot() AS now)
      SELECT now::text, %s, ids,
        NOT txid_visible_in_snapshot(replaced, before) AND txid_visible_in_snapshot(replaced, now)
      FROM s LEFT JOIN cachette_changes c ON vault = ?
        AND NOT txid_visible_in_snapshot(txid, before) AND txid_visible_in_snapshot(txid, now)
        AND (c.xmin::text::bigint - txid) & 2147483648 = 0
      """
          .formatted(ORIGIN);

  private final CallRunner<PostgresConnection> calls;
  private final PostgresTables tables;
  private final String vault;
  private final Backend.Listener listener;
  private final @Nullable PostgresConnection listening;
  private RingPosition position;

  /** If the origin changes, the ring does not tell all that did. */
  private record RingPosition(String snapshot, String origin) {}

  /** What has happened up to a position. If it is not complete, anything may have. */
  private record RingTail(RingPosition position, Set<RecordId> ids, boolean complete) {}

  PostgresChangeLog(
      CallRunner<PostgresConnection> calls,
      PostgresTables tables,
      String vault,
      Backend.Listener listener,
      boolean polling,
      Deadline deadline) {
    this.calls = calls;
    this.tables = tables;
    this.vault = vault;
    this.listener = listener;
    position = calls.run(deadline, call -> start(call.connection()));
    // Through a pooler, LISTEN would stick to a server process that other clients then get.
    listening =
        polling || !calls.run(deadline, call -> call.connection().isDirect())
            ? null
            : calls.dedicate(
                deadline,
                connection -> {
                  connection.execute("LISTEN " + channel(vault));
                  return connection;
                });
  }

  static String channel(String vault) {
    return "cachette_" + HexFormat.of().toHexDigits(AdvisoryLocks.key(vault, new byte[0]));
  }

  @Override
  public void deliver() {
    boolean announced = true;
    Duration wait = Duration.ZERO;
    while (true) {
      boolean notified = await(Deadline.after(wait));
      RingTail tail =
          listening == null
              ? calls.askPromptly(this::readTail)
              : calls.askOn(listening, calls.promptly(), this::readTail);
      position = tail.position();
      if (!tail.complete()) {
        listener.reset();
      } else if (!tail.ids().isEmpty()) {
        listener.changed(tail.ids());
      }
      // A commit that came unannounced means polling, until a notification gets through again.
      announced = notified || (announced && tail.complete() && tail.ids().isEmpty());
      wait = announced && listening != null ? HEARTBEAT : POLL;
      Deadline.after(POLL).pause(SPACING_NANOS);
    }
  }

  private boolean await(Deadline deadline) {
    while (!deadline.passed()) {
      if (listening == null) {
        deadline.pause(Long.MAX_VALUE);
      } else if (calls.askOn(
          listening, calls.promptly(), connection -> connection.awaitNotification(SLICE_MILLIS))) {
        return true;
      }
      Deadline.checkInterrupt();
    }
    return false;
  }

  private RingPosition start(PostgresConnection connection) {
    return tables.exist(connection)
        ? connection.row(NOW, row -> position(connection, row), vault, RecordId.FIRST.bytes())
        : connection.row(NOW_WITHOUT_TABLES, row -> position(connection, row));
  }

  private RingTail readTail(PostgresConnection connection) {
    return tables.exist(connection)
        ? connection.query(
            SINCE,
            rows -> tail(connection, rows),
            position.snapshot(),
            vault,
            RecordId.FIRST.bytes(),
            vault)
        : new RingTail(position, Set.of(), true);
  }

  private RingTail tail(PostgresConnection connection, ResultSet changes) throws SQLException {
    changes.next();
    RingPosition reached = position(connection, changes);
    Set<RecordId> ids = new HashSet<>();
    boolean complete = reached.origin().equals(position.origin());
    do {
      byte[] joined = changes.getBytes(4);
      if (joined != null) {
        List<RecordId> written = WireFormat.ids(joined);
        ids.addAll(written);
        complete &= !written.isEmpty() && !changes.getBoolean(5);
      }
    } while (changes.next());
    return new RingTail(reached, ids, complete);
  }

  private static RingPosition position(PostgresConnection connection, ResultSet row)
      throws SQLException {
    connection.requirePrimary(row.getBoolean(2));
    return new RingPosition(row.getString(1), row.getString(3));
  }

  /** The connection may go back to the user's pool, so it must stop listening. */
  @Override
  public void close() {
    if (listening == null) {
      return;
    }
    Deadline.despiteInterrupt(
        () -> {
          try (listening) {
            calls.askOn(
                listening,
                Deadline.after(FAREWELL),
                connection ->
                    connection.execute("UNLISTEN " + channel(vault))
                        && connection.awaitNotification(-1));
          }
        });
  }
}
