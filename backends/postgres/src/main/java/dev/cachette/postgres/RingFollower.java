package dev.cachette.postgres;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.Follower;
import dev.cachette.remote.WireFormat;
import dev.cachette.timing.Deadline;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One vault's position in {@code cachette_changes}, a ring of its recent commits. Transactions do
 * not commit in the order of their ids, so the position is a snapshot, not a number.
 */
final class RingFollower implements Follower<PostgresChangeLog> {
  /**
   * A restore keeps the header's version, but stores its row anew. Behind a pooler or a pool, a
   * failover may show only as a server that started at another time.
   */
  private static final String ORIGIN =
      """
      pg_is_in_recovery(), concat(extract(epoch FROM pg_postmaster_start_time()), ' ',
        (SELECT concat(tableoid, ' ', xmin) FROM cachette_records WHERE vault = %s AND id = ?))
      """;

  private static final String NOW =
      "SELECT txid_current_snapshot()::text, " + ORIGIN.formatted("?");
  private static final String NOW_WITHOUT_TABLES =
      "SELECT txid_current_snapshot()::text, pg_is_in_recovery(), concat(extract(epoch FROM pg_postmaster_start_time()), ' ')";

  /**
   * A ring that was restored from another server holds transaction ids that this one has yet to
   * give out. Such an entry was stored by an earlier transaction than the one it names, so it is no
   * news, and replacing it loses nothing. OFFSET keeps it to one look-up a vault.
   */
  private static final String SINCE =
      """
      WITH s AS MATERIALIZED (SELECT txid_current_snapshot() AS now)
      SELECT now::text, %s, ids,
        NOT txid_visible_in_snapshot(replaced, before) AND txid_visible_in_snapshot(replaced, now), n
      FROM s CROSS JOIN unnest(?::text[], ?::text[]::txid_snapshot[]) WITH ORDINALITY w (name, before, n)
      LEFT JOIN LATERAL (SELECT ids, replaced FROM cachette_changes c
        WHERE before::text <> now::text AND vault = name COLLATE "C"
          AND NOT txid_visible_in_snapshot(txid, before) AND txid_visible_in_snapshot(txid, now)
          AND (c.xmin::text::bigint - txid) & 2147483648 = 0 OFFSET 0) found ON true
      """
          .formatted(ORIGIN.formatted("name COLLATE \"C\""));

  final String channel;
  private final CallRunner<PostgresConnection> calls;
  private final PostgresTables tables;
  private final String vault;
  private final Backend.Listener listener;
  private final boolean polling;
  private volatile Position position = new Position("", "");

  /** If the origin changes, the ring does not tell all that did. */
  private record Position(String snapshot, String origin) {}

  /** What has happened to one vault up to a position. */
  static final class Tail {
    final RingFollower follower;
    private final Position reached;
    private final boolean sameOrigin;
    private final Set<RecordId> ids = new HashSet<>();
    private boolean complete;

    private Tail(RingFollower follower, Position reached) {
      this.follower = follower;
      this.reached = reached;
      sameOrigin = reached.origin().equals(follower.position.origin());
      complete = sameOrigin;
    }

    /**
     * Whether something other than a commit has changed the vault, and so perhaps its neighbours.
     */
    boolean replaced() {
      return !sameOrigin && !ids.contains(RecordId.FIRST);
    }

    /** Tells the listener, and returns whether there was anything to tell. */
    boolean deliver() {
      follower.position = reached;
      if (!complete) {
        follower.listener.reset();
      } else if (!ids.isEmpty()) {
        follower.listener.changed(ids);
      }
      return !complete || !ids.isEmpty();
    }
  }

  RingFollower(
      CallRunner<PostgresConnection> calls,
      PostgresTables tables,
      String vault,
      Backend.Listener listener,
      boolean polling) {
    this.calls = calls;
    this.tables = tables;
    this.vault = vault;
    this.listener = listener;
    this.polling = polling;
    channel = PostgresChangeLog.channel(vault);
  }

  @Override
  public Backend.Listener listener() {
    return listener;
  }

  @Override
  public String locate(Deadline deadline) {
    position =
        calls.run(
            deadline,
            call -> {
              PostgresConnection connection = call.connection();
              return tables.exist(connection)
                  ? connection.row(
                      NOW, row -> position(connection, row), vault, RecordId.FIRST.bytes())
                  : connection.row(NOW_WITHOUT_TABLES, row -> position(connection, row));
            });
    return polling ? "poll" : "listen";
  }

  @Override
  public PostgresChangeLog openSource(Deadline deadline) {
    return new PostgresChangeLog(calls.detached(), tables, polling, deadline);
  }

  @Override
  public void join(PostgresChangeLog log, Deadline deadline) {
    log.add(this);
  }

  @Override
  public void leave(PostgresChangeLog log) {
    log.remove(this);
  }

  /** Reads the tails of several vaults' rings in one query. */
  static Collection<Tail> readTails(PostgresConnection connection, List<RingFollower> followers) {
    return connection.query(
        SINCE,
        rows -> tails(connection, rows, followers),
        RecordId.FIRST.bytes(),
        followers.stream().map(follower -> follower.vault).toArray(String[]::new),
        followers.stream().map(follower -> follower.position.snapshot()).toArray(String[]::new));
  }

  private static Collection<Tail> tails(
      PostgresConnection connection, ResultSet rows, List<RingFollower> followers)
      throws SQLException {
    Map<RingFollower, Tail> tails = new HashMap<>();
    while (rows.next()) {
      Position reached = position(connection, rows);
      Tail tail =
          tails.computeIfAbsent(
              followers.get(rows.getInt(6) - 1), follower -> new Tail(follower, reached));
      byte[] joined = rows.getBytes(4);
      if (joined != null) {
        List<RecordId> written = WireFormat.ids(joined);
        tail.ids.addAll(written);
        tail.complete &= !written.isEmpty() && !rows.getBoolean(5);
      }
    }
    return tails.values();
  }

  private static Position position(PostgresConnection connection, ResultSet row)
      throws SQLException {
    connection.requirePrimary(row.getBoolean(2));
    return new Position(row.getString(1), row.getString(3));
  }
}
