package dev.cachette.mysql;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.DamagedException;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.JdbcConnection;
import dev.cachette.remote.RetryableFailure;
import java.io.Reader;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Statements, and what their errors mean. No message of a driver or a pool is passed on, since one
 * may quote a URL.
 */
final class MySqlConnection extends JdbcConnection {
  /** Later servers give this setting as a word. */
  static final String REPLICA = "(CONCAT(@@read_only) NOT IN ('0', 'OFF') OR @@innodb_read_only)";

  private String place;

  private MySqlConnection(Connection driver, String place) throws SQLException {
    super(driver);
    this.place = place;
  }

  static MySqlConnection open(ConnectionSource source, Duration timeout, String place) {
    try {
      return open(source, timeout, driver -> new MySqlConnection(driver, place));
    } catch (SQLException | RuntimeException e) {
      throw broken(e);
    }
  }

  @Override
  public void serve(String place) {
    this.place = place;
  }

  @Override
  public void ping() {
    update("DO 1");
  }

  /**
   * MariaDB's driver aborts by way of a new connection, so a silent server must also end a wait by
   * itself.
   */
  void limitSilence(Duration time) {
    try {
      driver.setNetworkTimeout(Runnable::run, (int) Math.min(Integer.MAX_VALUE, time.toMillis()));
    } catch (SQLException e) {
      throw broken(e);
    }
  }

  /**
   * Runs a query whose first column is never null. It refuses a replica in the same round trip,
   * since an address can come to lead to one.
   */
  <T> List<T> rows(String query, Reader<T> reader, Object... parameters) {
    String sql =
        "SELECT found.*, "
            + REPLICA
            + " AS replica FROM (SELECT 1) one LEFT JOIN ("
            + query
            + ") found ON TRUE";
    try (PreparedStatement statement = driver.prepareStatement(sql)) {
      bind(statement, parameters);
      return each(
              statement.executeQuery(),
              row -> {
                if (row.getBoolean("replica")) {
                  throw onReplica();
                }
                return row.getObject(1) == null
                    ? Optional.<T>empty()
                    : Optional.of(reader.read(row));
              })
          .stream()
          .flatMap(Optional::stream)
          .toList();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Returns how many rows the statement changed. */
  int update(String sql, Object... parameters) {
    try (PreparedStatement statement = driver.prepareStatement(sql)) {
      bind(statement, parameters);
      return statement.executeUpdate();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /**
   * A server can fail a commit that it has logged, so an error leaves the outcome open. Only
   * Galera's refusal is certain.
   */
  void commit() {
    try (Statement statement = driver.createStatement()) {
      statement.execute("COMMIT");
    } catch (SQLException e) {
      if (e.getErrorCode() == 1213) {
        throw failure(e);
      }
      abort();
      throw broken(e);
    }
  }

  /** The connection is cut, or the user's pool would hand it out again. */
  private RetryableFailure onReplica() {
    abort();
    return new RetryableFailure(
        RetryableFailure.Category.MISDIRECTED,
        "the server is read-only, as a replica is, whose reads may be out of date");
  }

  private RuntimeException failure(SQLException e) {
    if (e.getErrorCode() <= 0
        || String.valueOf(e.getSQLState()).matches("08.*|70100")
        || !rollBack()) {
      abort();
      return broken(e);
    }
    return switch (e.getErrorCode()) {
      case 1020, 1205, 1213 ->
          new RetryableFailure(RetryableFailure.Category.LOCKED, "it is locked");
      case 1290, 1836 -> onReplica();
      case 1054, 1146 ->
          new DamagedException(place + " has lost a table or a column. Restore it from a backup.");
      case 1142, 1792 ->
          new ReadOnlyException(
              place
                  + " may not be written by this user, so nothing was. Grant the rights that docs/mysql.md shows.");
      default ->
          new BackendUnavailableException(
              place
                  + " refused with error "
                  + e.getErrorCode()
                  + ". Nothing was written. Check the server's log and its free space.");
    };
  }

  private static RetryableFailure broken(Exception e) {
    int code =
        RetryableFailure.chain(e).stream()
            .mapToInt(cause -> cause instanceof SQLException refusal ? refusal.getErrorCode() : 0)
            .max()
            .orElse(0);
    return new RetryableFailure(
        RetryableFailure.Category.BROKEN,
        switch (code) {
          case 1045 -> "the server refused the user or the password";
          case 1044, 1049 -> "the database does not exist, or the user has no rights to it";
          case 1040, 1203 -> "the server has too many connections";
          default ->
              String.valueOf(e.getMessage()).contains("ublic key")
                  ? "the server needs TLS for this user. Add sslMode=verify-full to the URL"
                  : RetryableFailure.describe(e);
        });
  }
}
