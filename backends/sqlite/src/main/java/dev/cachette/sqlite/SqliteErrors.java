package dev.cachette.sqlite;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** What SQLite's result codes mean for a vault. */
final class SqliteErrors {
  private SqliteErrors() {}

  private static SQLiteErrorCode primary(SQLException e) {
    return SQLiteErrorCode.getErrorCode(e.getErrorCode() & 0xff);
  }

  static boolean busy(SQLException e) {
    return switch (primary(e)) {
      case SQLITE_BUSY, SQLITE_LOCKED, SQLITE_PROTOCOL -> true;
      default -> false;
    };
  }

  /** Whether a COMMIT that failed so may yet be in the log, as after a failed sync. */
  static boolean mayHaveCommitted(SQLException e) {
    boolean unwritten =
        e instanceof SQLiteException failure
            && failure.getResultCode() == SQLiteErrorCode.SQLITE_IOERR_WRITE;
    return !unwritten && !busy(e) && primary(e) != SQLiteErrorCode.SQLITE_FULL;
  }

  static DamagedException damaged(DatabaseFile file, @Nullable SQLException cause) {
    return new DamagedException(
        file + " is damaged, or is not a vault. Check the path, or restore it from a backup.",
        cause);
  }

  static CachetteException translate(DatabaseFile file, SQLException e) {
    return switch (primary(e)) {
      // With fixed statements, a plain error means that a table or column is gone.
      case SQLITE_CORRUPT, SQLITE_NOTADB, SQLITE_ERROR -> damaged(file, e);
      case SQLITE_READONLY ->
          new ReadOnlyException(
              file
                  + " or its folder is read-only, so nothing was written. Check their permissions.",
              e);
      case SQLITE_FULL ->
          new BackendUnavailableException(
              "The disk that holds " + file + " is full, so nothing was written. Free some space.",
              e);
      case SQLITE_CANTOPEN ->
          new BackendUnavailableException(
              "SQLite cannot open "
                  + file
                  + ", or its -wal or -shm file. Check their permissions, and that the path is under 500 bytes.",
              e);
      default ->
          new BackendUnavailableException(
              file
                  + " cannot be used: "
                  + e.getMessage()
                  + ". Check the disk, its free space and the file's permissions.",
              e);
    };
  }
}
