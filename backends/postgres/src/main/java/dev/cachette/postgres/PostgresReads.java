package dev.cachette.postgres;

import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** The queries for one vault's records, each one round trip. */
final class PostgresReads {
  static final int PURGE_PAGE = 500;

  private static final String COLUMNS = "SELECT id, version, expires, bytes FROM ";

  /** A standby adds a row without an id, so the role is checked in the same round trip. */
  private static final String ROLE =
      " UNION ALL SELECT NULL, NULL, NULL, NULL WHERE pg_is_in_recovery()";

  private static final String READ = COLUMNS + "cachette_records WHERE vault = ? AND id = ?" + ROLE;

  /** OFFSET keeps it to one look-up an id. Otherwise the planner may read the whole vault. */
  private static final String READ_ALL =
      COLUMNS
          + """
          unnest(?::bytea[]) wanted,
          LATERAL (SELECT * FROM cachette_records WHERE vault = ? AND id = wanted OFFSET 0) found
          """
          + ROLE;

  private static final String SCAN =
      COLUMNS
          + """
          (SELECT *, sum(length(bytes)) OVER (ORDER BY id ROWS UNBOUNDED PRECEDING) AS total
           FROM cachette_records WHERE vault = ? AND id BETWEEN ? AND ? ORDER BY id LIMIT ?) page
          WHERE total - length(bytes) < 4194304
          """
          + ROLE
          + " ORDER BY id";

  private static final String DUE =
      "SELECT id FROM cachette_records WHERE vault = ? AND expires <= ? ORDER BY expires LIMIT "
          + PURGE_PAGE;

  private final String vault;

  PostgresReads(String vault) {
    this.vault = vault;
  }

  List<StoredRecord> read(PostgresConnection connection, RecordId id) {
    return connection.rows(READ, row -> record(connection, row), vault, id.bytes());
  }

  List<StoredRecord> readAll(PostgresConnection connection, Set<RecordId> ids) {
    return connection.rows(
        READ_ALL, row -> record(connection, row), SqlBuilder.column(ids, RecordId::bytes), vault);
  }

  List<StoredRecord> scan(PostgresConnection connection, RecordId first, RecordId last, int limit) {
    return connection.rows(
        SCAN, row -> record(connection, row), vault, first.bytes(), last.bytes(), limit);
  }

  static Instant time(PostgresConnection connection) {
    return connection.row(
        "SELECT pg_is_in_recovery(), (extract(epoch FROM clock_timestamp()) * 1000)::bigint",
        row -> {
          connection.requirePrimary(row.getBoolean(1));
          return Instant.ofEpochMilli(row.getLong(2));
        });
  }

  List<RecordId> someDue(PostgresConnection connection, long cutoff) {
    return connection.rows(DUE, row -> id(row.getBytes(1)), vault, cutoff);
  }

  private static StoredRecord record(PostgresConnection connection, ResultSet row)
      throws SQLException {
    byte[] id = row.getBytes(1);
    connection.requirePrimary(id == null);
    long expires = row.getLong(3);
    long hint = row.wasNull() ? StoredRecord.NEVER : expires;
    return new StoredRecord(id(id), row.getObject(2, UUID.class), row.getBytes(4), hint);
  }

  private static RecordId id(byte[] id) {
    if (id.length != RecordId.LENGTH) {
      throw new DamagedException(
          "A row of cachette_records has an id that is not 32 bytes long. Delete it.");
    }
    return RecordId.of(id);
  }
}
