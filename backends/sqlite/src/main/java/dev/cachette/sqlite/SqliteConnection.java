package dev.cachette.sqlite;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConnection;

/** One connection, with its prepared statements. Used by one thread at a time. */
final class SqliteConnection implements AutoCloseable {
  private static final int APPLICATION_ID = 0x43414348;
  private static final int SCHEMA_VERSION = 1;

  private final DatabaseFile file;
  private final Connection driver;
  private final @Nullable Object frozenState;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private boolean hasSchema;
  private boolean readyToWrite;

  SqliteConnection(DatabaseFile file) throws SQLException {
    this.file = file;
    frozenState = file.frozenState();
    driver = file.open(frozenState != null);
    try {
      // Transactions here are begun in SQL. Left to think that it commits for us, the driver would
      // try a BEGIN and a COMMIT of its own after every statement.
      driver.unwrap(SQLiteConnection.class).getConnectionConfig().setAutoCommit(false);
      run(
          "PRAGMA synchronous = FULL",
          "PRAGMA fullfsync = ON",
          "PRAGMA secure_delete = ON",
          "PRAGMA trusted_schema = OFF",
          "PRAGMA cell_size_check = ON",
          "PRAGMA temp_store = MEMORY",
          "PRAGMA journal_size_limit = 8388608");
    } catch (SQLException e) {
      close();
      throw e;
    }
  }

  /** Whether the file has changed under a connection that takes it for unchanging. */
  boolean outdated() {
    return frozenState != null && !frozenState.equals(file.frozenState());
  }

  /** Returns false for an empty database, and refuses one that is not ours. */
  boolean hasSchema() throws SQLException {
    if (hasSchema) {
      return true;
    }
    // One statement, as another process may be making the schema.
    try (ResultSet row =
        prepare(
                "SELECT application_id, (SELECT count(*) FROM sqlite_schema) FROM pragma_application_id")
            .executeQuery()) {
      row.next();
      if (row.getInt(1) == APPLICATION_ID) {
        requireKnownLayout();
        hasSchema = true;
      } else if (row.getInt(1) != 0 || row.getInt(2) != 0) {
        throw new DamagedException(
            file + " is a SQLite database, but not a vault. Check the path.");
      }
    }
    return hasSchema;
  }

  void requireKnownLayout() throws SQLException {
    long version = number("PRAGMA user_version");
    if (version > SCHEMA_VERSION) {
      throw new NewerFormatException(
          file
              + " has SQLite schema version "
              + version
              + ", and this Cachette reads up to "
              + SCHEMA_VERSION
              + ". Upgrade Cachette.");
    }
  }

  /** Makes the tables if there are none, and turns on the log, which a backup may have off. */
  void prepareToWrite() throws SQLException {
    if (readyToWrite) {
      return;
    }
    boolean empty = !hasSchema();
    // The pragma answers with the mode that holds, which need not be the one asked for. A frozen
    // file is refused later, as read-only.
    try (ResultSet mode = prepare("PRAGMA journal_mode = WAL").executeQuery()) {
      if (frozenState == null && !(mode.next() && "wal".equals(mode.getString(1)))) {
        throw new BackendUnavailableException(
            file + " cannot have a write-ahead log where it is. Use a local disk.");
      }
    }
    if (empty) {
      makeSchema();
    }
    readyToWrite = true;
  }

  private void makeSchema() throws SQLException {
    run("BEGIN IMMEDIATE");
    if (!hasSchema()) {
      run(
          "CREATE TABLE records (id BLOB NOT NULL PRIMARY KEY, version BLOB NOT NULL, expiry INTEGER, bytes BLOB NOT NULL)",
          "CREATE INDEX records_by_expiry ON records (expiry) WHERE expiry IS NOT NULL",
          "CREATE TABLE changes (seq INTEGER PRIMARY KEY, ids BLOB)",
          "PRAGMA application_id = " + APPLICATION_ID,
          "PRAGMA user_version = " + SCHEMA_VERSION);
    }
    run("COMMIT");
  }

  /** Returns the link's statement for this text, with the parameters bound. */
  PreparedStatement prepare(String sql, @Nullable Object... parameters) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = driver.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
    return statement;
  }

  /** Runs a change, and returns how many rows it touched. It keeps no hold on the parameters. */
  int update(String sql, @Nullable Object... parameters) throws SQLException {
    PreparedStatement statement = prepare(sql, parameters);
    int count = statement.executeUpdate();
    statement.clearParameters();
    return count;
  }

  void run(String... commands) throws SQLException {
    try (Statement statement = driver.createStatement()) {
      for (String command : commands) {
        statement.execute(command);
      }
    }
  }

  /** Starts a write, or returns false if someone else is writing. */
  boolean tryBeginWrite() throws SQLException {
    try {
      update("BEGIN IMMEDIATE");
      return true;
    } catch (SQLException e) {
      if (SqliteErrors.busy(e)) {
        return false;
      }
      throw e;
    }
  }

  /** Moves the log's pages into the file and truncates it, or returns false if it is in use. */
  boolean tryEmptyLog() throws SQLException {
    // The pragma reports "busy" in its result, not as an error.
    return number("PRAGMA wal_checkpoint(TRUNCATE)") == 0;
  }

  /** Returns the first value of a query, with NULL as 0. */
  long number(String query, @Nullable Object... parameters) throws SQLException {
    try (ResultSet row = prepare(query, parameters).executeQuery()) {
      row.next();
      return row.getLong(1);
    }
  }

  /** Rolls back whatever is unfinished. */
  @Override
  public void close() {
    try {
      driver.close();
    } catch (SQLException e) {
      System.getLogger("dev.cachette").log(System.Logger.Level.DEBUG, "Cannot close " + file, e);
    }
  }
}
