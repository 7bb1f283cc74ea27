package dev.cachette.postgres;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.WireFormat;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** The transactions that check and change one vault's records, each sent in one round trip. */
final class PostgresWrites {
  /** A larger commit is logged as "anything may have changed". */
  private static final int MOST_LOGGED = 48;

  /** Up to this many checks are spelled out, which the server runs faster than an array. */
  private static final int FEW = 3;

  /**
   * The locks have a statement of their own, so that the next one's snapshot is taken under them.
   * Waits for them are short and repeated, so that an interrupt or a timeout finds nothing in
   * flight. Results are of fixed size, or the driver would wait for each before sending more.
   */
  private static final String BEGIN =
      """
      BEGIN ISOLATION LEVEL READ COMMITTED;
      SELECT count(CASE WHEN exclusive THEN pg_advisory_xact_lock(key)
        ELSE pg_advisory_xact_lock_shared(key) END)
      FROM (SELECT unnest(?::bigint[]) AS key, unnest(?::boolean[]) AS exclusive) l
      WHERE (SELECT set_config('lock_timeout', '200', true)
        || set_config('plan_cache_mode', 'force_generic_plan', true)
        || set_config('synchronous_commit', CASE current_setting('synchronous_commit')
          WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, true)) IS NOT NULL;
      WITH verdict AS MATERIALIZED (SELECT version, version = 1
      """;

  private static final String LAYOUT =
      " AS holds FROM cachette_layout ORDER BY version DESC LIMIT 1)";

  private static final String VERSION =
      "coalesce((SELECT uuid_send(r.version) FROM cachette_records r WHERE vault = ? AND r.id = %s), '')";
  private static final String CHECK = " AND " + VERSION.formatted("?") + " = ?";
  private static final String CHECKS =
      " AND NOT EXISTS (SELECT FROM unnest(?::bytea[], ?::bytea[]) c (id, version) WHERE c.version <> "
          + VERSION.formatted("c.id")
          + ")";

  private static final String PUT =
      """
      , put AS (
        INSERT INTO cachette_records (vault, id, version, expires, bytes)
        SELECT ?, %s FROM verdict WHERE holds
        ON CONFLICT (vault, id) DO UPDATE
        SET version = excluded.version, expires = excluded.expires, bytes = excluded.bytes)
      """;
  private static final String PUT_ONE = PUT.formatted("?, ?, nullif(?, 9223372036854775807), ?");
  private static final String PUT_MANY =
      PUT.formatted(
          "unnest(?::bytea[]), unnest(?::uuid[]), unnest(?::bigint[]), unnest(?::bytea[])");

  /** Looks up each id. Given {@code id = ANY}, the planner may read the whole vault instead. */
  private static final String DELETE =
      """
      , deleted AS (
        DELETE FROM cachette_records WHERE ctid = ANY (ARRAY(
          SELECT (SELECT ctid FROM cachette_records WHERE vault = ? AND id = wanted)
          FROM verdict, unnest(?::bytea[]) wanted WHERE holds))
      """;

  /** An entry from another server does not count as replaced: see {@link RingFollower}. */
  private static final String LOG =
      """
      , logged AS (
        INSERT INTO cachette_changes AS earlier (vault, place, txid, ids)
        SELECT ?, txid_current() % 1024, txid_current(), ? FROM verdict WHERE holds
        ON CONFLICT (vault, place) DO UPDATE SET txid = excluded.txid, ids = excluded.ids,
          replaced = CASE WHEN (earlier.xmin::text::bigint - earlier.txid) & 2147483648 = 0 THEN earlier.txid END
        RETURNING pg_notify(?, '') IS NULL)
      SELECT version, holds::integer FROM verdict;
      COMMIT
      """;

  /** The layout that a transaction found, and how many commits or deletions it applied. */
  record WriteResult(int layout, long applied) {}

  private final String vault;
  private final String channel;

  PostgresWrites(String vault) {
    this.vault = vault;
    channel = PostgresChangeLog.channel(vault);
  }

  /** Needs no locks: one statement sees one snapshot, and writers keep theirs until it shows. */
  boolean hold(PostgresConnection connection, List<Batch.Check> checks) {
    return check(new SqlBuilder().add("SELECT pg_is_in_recovery(), true"), checks)
        .row(
            connection,
            row -> {
              connection.requirePrimary(row.getBoolean(1));
              return row.getBoolean(2);
            });
  }

  WriteResult commit(PostgresConnection connection, Batch batch) {
    List<RecordId> written = batch.written();
    SqlBuilder sql = begin(batch.checks(), written);
    put(sql, batch.puts());
    if (!batch.deletes().isEmpty()) {
      delete(sql, batch.deletes()).add(")");
    }
    return sql.add(LOG, vault, WireFormat.notice(written, MOST_LOGGED), channel)
        .row(connection, PostgresWrites::outcome);
  }

  WriteResult deleteIfDue(PostgresConnection connection, List<RecordId> ids, long cutoff) {
    return delete(begin(List.of(), ids), ids)
        .add(" AND expires <= ? RETURNING 1)", cutoff)
        .add(" SELECT version, (SELECT count(*) FROM deleted) FROM verdict; COMMIT")
        .row(connection, PostgresWrites::outcome);
  }

  private SqlBuilder begin(List<Batch.Check> checks, List<RecordId> written) {
    AdvisoryLocks locks =
        AdvisoryLocks.of(vault, checks.stream().map(Batch.Check::id).toList(), written);
    return check(new SqlBuilder().add(BEGIN, locks.keys(), locks.exclusive()), checks).add(LAYOUT);
  }

  private SqlBuilder check(SqlBuilder sql, List<Batch.Check> checks) {
    if (checks.size() > FEW) {
      return sql.add(
          CHECKS,
          SqlBuilder.column(checks, check -> check.id().bytes()),
          SqlBuilder.column(checks, check -> WireFormat.version(check.version())),
          vault);
    }
    checks.forEach(
        check -> sql.add(CHECK, vault, check.id().bytes(), WireFormat.version(check.version())));
    return sql;
  }

  private void put(SqlBuilder sql, List<StoredRecord> puts) {
    if (puts.size() == 1) {
      StoredRecord put = puts.get(0);
      sql.add(PUT_ONE, vault, put.id().bytes(), put.version(), put.expiryHint(), put.bytes());
    } else if (!puts.isEmpty()) {
      sql.add(
          PUT_MANY,
          vault,
          SqlBuilder.column(puts, put -> put.id().bytes()),
          puts.stream().map(put -> put.version().toString()).toArray(String[]::new),
          puts.stream()
              .map(put -> put.expiryHint() == StoredRecord.NEVER ? null : put.expiryHint())
              .toArray(Long[]::new),
          SqlBuilder.column(puts, StoredRecord::bytes));
    }
  }

  private SqlBuilder delete(SqlBuilder sql, List<RecordId> ids) {
    return sql.add(DELETE, vault, SqlBuilder.column(ids, RecordId::bytes));
  }

  private static WriteResult outcome(ResultSet row) throws SQLException {
    // There is no row if cachette_layout is empty.
    return row.getRow() == 0
        ? new WriteResult(0, 0)
        : new WriteResult(row.getInt(1), row.getLong(2));
  }
}
