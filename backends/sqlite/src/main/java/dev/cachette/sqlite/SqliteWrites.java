package dev.cachette.sqlite;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.wire.WireWriter;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The changes to the table of records, each made inside a transaction. */
final class SqliteWrites {
  private static final String INSERT =
      "INSERT INTO records (version, expiry, bytes, id) VALUES (?1, ?2, ?3, ?4) ON CONFLICT (id) DO ";
  private static final String SET = "SET version = ?1, expiry = ?2, bytes = ?3";

  private SqliteWrites() {}

  /** Returns false if a check fails, and the caller must then roll back. */
  static boolean apply(SqliteConnection connection, Batch batch) throws SQLException {
    Set<RecordId> putIds = new HashSet<>();
    batch.puts().forEach(put -> putIds.add(put.id()));
    Map<RecordId, Batch.Check> withPut = new HashMap<>();
    List<Batch.Check> alone = new ArrayList<>();
    for (Batch.Check check : batch.checks()) {
      if (!putIds.contains(check.id()) || withPut.putIfAbsent(check.id(), check) != null) {
        alone.add(check);
      }
    }
    if (!SqliteReads.hold(connection, alone)) {
      return false;
    }
    for (RecordId id : batch.deletes()) {
      connection.update("DELETE FROM records WHERE id = ?", id.bytes());
    }
    for (StoredRecord put : batch.puts()) {
      if (!put(connection, put, withPut.get(put.id()))) {
        return false;
      }
    }
    return true;
  }

  /** A put makes its own check, which saves a statement. */
  private static boolean put(
      SqliteConnection connection, StoredRecord put, Batch.@Nullable Check check)
      throws SQLException {
    byte[] version = bytes(put.version());
    Long expiry = put.expiryHint() == StoredRecord.NEVER ? null : put.expiryHint();
    byte[] id = put.id().bytes();
    if (check != null) {
      UUID expected = check.version();
      int rows =
          expected == null
              ? connection.update(INSERT + "NOTHING", version, expiry, put.bytes(), id)
              : connection.update(
                  "UPDATE records " + SET + " WHERE id = ?4 AND version = ?5",
                  version,
                  expiry,
                  put.bytes(),
                  id,
                  bytes(expected));
      if (rows > 0) {
        return true;
      }
      // A mangled version is not stored as it was read, and its record must still be replaceable.
      if (!SqliteReads.hold(connection, List.of(check))) {
        return false;
      }
    }
    connection.update(INSERT + "UPDATE " + SET, version, expiry, put.bytes(), id);
    return true;
  }

  private static byte[] bytes(UUID version) {
    return new WireWriter(16).id(version).finish();
  }

  /** Deletes few enough that other writers are not kept waiting. */
  static int deleteSomeExpired(SqliteConnection connection, long cutoff) throws SQLException {
    return connection.update(
        "DELETE FROM records WHERE rowid IN (SELECT rowid FROM records WHERE expiry <= ? LIMIT 1000)",
        cutoff);
  }
}
