package dev.cachette.mysql;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.JdbcConnection;
import dev.cachette.remote.WireFormat;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The statements on one vault's records. */
record MySqlRecords(String vault) {
  private static final String COLUMNS = "SELECT id, version, expires, bytes FROM cachette_records ";

  /** The most ids in one statement. */
  private static final int CHUNK = 10_000;

  private static final int STATEMENT_BYTES = 256 << 10;
  private static final int MOST_LOGGED = 512;
  private static final String SCAN =
      COLUMNS
          + """
    JOIN (SELECT id AS wanted, SUM(size) OVER (ORDER BY id) - size AS earlier
          FROM (SELECT id, size FROM cachette_records WHERE vault = ? AND id BETWEEN ? AND ? ORDER BY id LIMIT ?) sizes) page
    ON id = wanted WHERE vault = ? AND earlier < 4194304
    """;

  private byte[] name() {
    return vault.getBytes(US_ASCII);
  }

  List<StoredRecord> read(MySqlConnection connection, List<RecordId> ids) {
    return select(connection, COLUMNS, ids, MySqlRecords::record);
  }

  List<StoredRecord> scan(MySqlConnection connection, RecordId first, RecordId last, int limit) {
    return connection
        .rows(SCAN, MySqlRecords::record, name(), first.bytes(), last.bytes(), limit, name())
        .stream()
        .sorted(Comparator.comparing(StoredRecord::id))
        .toList();
  }

  /** Returns checks that hold while some records that are due stay as they are. */
  List<Batch.Check> someDue(MySqlConnection connection, long cutoff) {
    return connection.rows(
        "SELECT id, version FROM cachette_records WHERE vault = ? AND expires <= ? LIMIT 500",
        MySqlRecords::check,
        name(),
        Math.min(cutoff, StoredRecord.NEVER - 1));
  }

  /** Whether so many checks take one statement, and so see one moment without a lock. */
  static boolean checksAtOnce(Batch batch) {
    return batch.checks().size() <= CHUNK;
  }

  boolean hold(MySqlConnection connection, List<Batch.Check> checks) {
    Map<RecordId, Batch.Check> found =
        select(
                connection,
                "SELECT id, version FROM cachette_records ",
                checks.stream().map(Batch.Check::id).distinct().toList(),
                MySqlRecords::check)
            .stream()
            .collect(Collectors.toMap(Batch.Check::id, check -> check));
    return checks.stream()
        .allMatch(
            check ->
                check.equals(found.getOrDefault(check.id(), new Batch.Check(check.id(), null))));
  }

  /**
   * Starts a transaction with the vault's row locked. Its snapshot is taken by its first read, and
   * so under that lock.
   */
  void begin(MySqlConnection connection) {
    long stamp = ThreadLocalRandom.current().nextLong();
    connection.update("START TRANSACTION");
    connection.update(
        "INSERT INTO cachette_vaults VALUES (?, 1, ?) ON DUPLICATE KEY UPDATE seq = seq + 1, stamp = ?",
        name(),
        stamp,
        stamp);
  }

  void write(MySqlConnection connection, Batch batch) {
    for (List<RecordId> ids : chunks(batch.deletes())) {
      connection.update("DELETE FROM cachette_records " + among(ids), parameters(ids));
    }
    List<Object> values = new ArrayList<>();
    long bytes = 0;
    for (StoredRecord put : batch.puts()) {
      bytes += put.bytes().length + 200;
      if (bytes > STATEMENT_BYTES) {
        replace(connection, values);
        bytes = put.bytes().length;
      }
      Collections.addAll(
          values,
          name(),
          put.id().bytes(),
          WireFormat.version(put.version()),
          put.expiryHint(),
          put.bytes().length,
          put.bytes());
    }
    replace(connection, values);
    connection.update(
        "REPLACE INTO cachette_changes SELECT vault, seq % 1024, seq, stamp, ? FROM cachette_vaults WHERE vault = ?",
        WireFormat.notice(batch.written(), MOST_LOGGED), name());
  }

  private static void replace(MySqlConnection connection, List<Object> values) {
    if (!values.isEmpty()) {
      connection.update(
          "INSERT INTO cachette_records VALUES "
              + String.join(",", Collections.nCopies(values.size() / 6, "(?,?,?,?,?,?)"))
              + " ON DUPLICATE KEY UPDATE version = VALUES(version), expires = VALUES(expires), size = VALUES(size), bytes = VALUES(bytes)",
          values.toArray());
      values.clear();
    }
  }

  private <T> List<T> select(
      MySqlConnection connection,
      String columns,
      List<RecordId> all,
      JdbcConnection.Reader<T> reader) {
    return chunks(all).stream()
        .flatMap(ids -> connection.rows(columns + among(ids), reader, parameters(ids)).stream())
        .toList();
  }

  private static List<List<RecordId>> chunks(List<RecordId> ids) {
    return IntStream.iterate(0, at -> at < ids.size(), at -> at + CHUNK)
        .mapToObj(at -> ids.subList(at, Math.min(ids.size(), at + CHUNK)))
        .toList();
  }

  private static String among(List<RecordId> ids) {
    return "WHERE vault = ? AND id IN (?" + ",?".repeat(ids.size() - 1) + ")";
  }

  private Object[] parameters(List<RecordId> ids) {
    return Stream.concat(Stream.<byte[]>of(name()), ids.stream().map(RecordId::bytes)).toArray();
  }

  private static Batch.Check check(ResultSet row) throws SQLException {
    ByteBuffer version = ByteBuffer.wrap(row.getBytes(2));
    return new Batch.Check(
        RecordId.of(row.getBytes(1)), new UUID(version.getLong(), version.getLong()));
  }

  private static StoredRecord record(ResultSet row) throws SQLException {
    Batch.Check found = check(row);
    return new StoredRecord(
        found.id(), requireNonNull(found.version()), row.getBytes(4), row.getLong(3));
  }
}
