package dev.cachette.sqlite;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;

/** The queries on the table of records. */
final class SqliteReads {
  private static final int PAGE_BYTES = 4 << 20;

  /**
   * An oversized row reads as empty, so as damaged, without taking memory. The driver decodes each
   * column's name for every query, so it is short.
   */
  private static final String COLUMNS =
      "version AS v, coalesce(expiry, "
          + StoredRecord.NEVER
          + ") AS e, CASE WHEN octet_length(bytes) <= "
          + (18 << 20)
          + " THEN bytes END AS b";

  /** A query costs the driver more than a row does, so records are asked for this many at once. */
  private static final int TOGETHER = 32;

  private static final String READ_SEVERAL =
      "SELECT " + COLUMNS + ", id FROM records WHERE id IN (?" + ", ?".repeat(TOGETHER - 1) + ")";

  private SqliteReads() {}

  static Optional<StoredRecord> read(SqliteConnection connection, RecordId id) throws SQLException {
    try (ResultSet row =
        connection
            .prepare("SELECT " + COLUMNS + " FROM records WHERE id = ?", id.bytes())
            .executeQuery()) {
      return row.next() ? Optional.of(record(id, row)) : Optional.empty();
    }
  }

  static Map<RecordId, StoredRecord> readAll(SqliteConnection connection, List<RecordId> ids)
      throws SQLException {
    Map<RecordId, StoredRecord> found = new HashMap<>();
    int next = 0;
    for (; next + TOGETHER <= ids.size(); next += TOGETHER) {
      Object[] several = ids.subList(next, next + TOGETHER).stream().map(RecordId::bytes).toArray();
      try (ResultSet rows = connection.prepare(READ_SEVERAL, several).executeQuery()) {
        while (rows.next()) {
          RecordId id = RecordId.of(rows.getBytes(4));
          found.put(id, record(id, rows));
        }
      }
    }
    for (RecordId id : ids.subList(next, ids.size())) {
      read(connection, id).ifPresent(record -> found.put(id, record));
    }
    return found;
  }

  static List<StoredRecord> scan(
      SqliteConnection connection, RecordId first, RecordId last, int limit) throws SQLException {
    List<StoredRecord> page = new ArrayList<>();
    try (ResultSet rows =
        connection
            .prepare(
                "SELECT "
                    + COLUMNS
                    + ", id FROM records WHERE id BETWEEN ? AND ? AND length(id) = 32 ORDER BY id LIMIT ?",
                first.bytes(),
                last.bytes(),
                limit)
            .executeQuery()) {
      for (long bytes = 0; bytes < PAGE_BYTES && rows.next(); ) {
        StoredRecord record = record(RecordId.of(rows.getBytes(4)), rows);
        page.add(record);
        bytes += record.bytes().length;
      }
    }
    return page;
  }

  static boolean hold(SqliteConnection connection, List<Batch.Check> checks) throws SQLException {
    for (Batch.Check check : checks) {
      try (ResultSet row =
          connection
              .prepare("SELECT version FROM records WHERE id = ?", check.id().bytes())
              .executeQuery()) {
        if (!Objects.equals(check.version(), row.next() ? version(row) : null)) {
          return false;
        }
      }
    }
    return true;
  }

  static boolean anyExpired(SqliteConnection connection, long cutoff) throws SQLException {
    return connection.number("SELECT EXISTS (SELECT 1 FROM records WHERE expiry <= ?)", cutoff)
        != 0;
  }

  /** Whether the index leads to every row. It reads the whole file. */
  static boolean allReachable(SqliteConnection connection) throws SQLException {
    return connection.number("SELECT integrity_check = 'ok' FROM pragma_integrity_check") != 0
        && connection.number(
                "SELECT count(*) FROM records WHERE typeof(id) != 'blob' OR length(id) != 32")
            == 0;
  }

  private static StoredRecord record(RecordId id, ResultSet row) throws SQLException {
    return new StoredRecord(
        id, version(row), Objects.requireNonNullElse(row.getBytes(3), new byte[0]), row.getLong(2));
  }

  /** A mangled version still gives the same result each time, which is all that checks need. */
  private static UUID version(ResultSet row) throws SQLException {
    byte[] bytes = row.getBytes(1);
    ByteBuffer bits = ByteBuffer.wrap(bytes == null ? new byte[16] : Arrays.copyOf(bytes, 16));
    return new UUID(bits.getLong(), bits.getLong());
  }
}
