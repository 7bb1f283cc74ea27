package dev.cachette.postgres;

import static java.util.Objects.requireNonNull;

import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.JdbcConnection;
import dev.cachette.remote.RetryableFailure;
import java.io.Reader;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/** A connection in auto-commit mode, on which each request is one round trip. */
final class PostgresConnection extends JdbcConnection {
  private final Object physical;
  private String place;

  private PostgresConnection(Connection driver, String place) throws SQLException {
    super(driver);
    this.place = place;
    physical = driver.isWrapperFor(PGConnection.class) ? driver.unwrap(PGConnection.class) : driver;
  }

  static PostgresConnection open(ConnectionSource database, Duration timeout, String place) {
    try {
      return open(database, timeout, driver -> new PostgresConnection(driver, place));
    } catch (SQLException | RuntimeException e) {
      throw PostgresErrors.broken(e);
    }
  }

  /** Whether the server itself is at the other end. A pooler makes up the process id it reports. */
  static boolean isDirect(Connection driver) throws SQLException {
    if (!driver.isWrapperFor(PGConnection.class)) {
      return false;
    }
    try (Statement statement = driver.createStatement();
        ResultSet row = statement.executeQuery("SELECT pg_backend_pid()")) {
      return row.next() && row.getInt(1) == driver.unwrap(PGConnection.class).getBackendPID();
    }
  }

  boolean isDirect() {
    try {
      return isDirect(driver);
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  /** Sends statements together, and reads the last of them that gives rows. */
  <T> T query(String sql, Reader<T> reader, Object... parameters) {
    try (PreparedStatement statement = driver.prepareStatement(sql)) {
      bind(statement, parameters);
      ResultSet last = null;
      for (boolean rows = statement.execute();
          rows || statement.getUpdateCount() >= 0;
          rows = statement.getMoreResults(Statement.KEEP_CURRENT_RESULT)) {
        last = rows ? statement.getResultSet() : last;
      }
      return reader.read(requireNonNull(last));
    } catch (SQLException e) {
      // A cancellation can arrive just after COMMIT has done its work.
      if (PostgresErrors.isCancellation(e) && sql.contains("COMMIT") && !transactionFailed()) {
        abort();
        throw PostgresErrors.broken(e);
      }
      throw failure(e);
    }
  }

  /** Like {@link #query}, with a reader for each row. */
  <T> List<T> rows(String sql, Reader<T> reader, Object... parameters) {
    return query(sql, rows -> each(rows, reader), parameters);
  }

  /** Like {@link #query}, for statements that give exactly one row. */
  <T> T row(String sql, Reader<T> reader, Object... parameters) {
    return query(
        sql,
        rows -> {
          rows.next();
          return reader.read(rows);
        },
        parameters);
  }

  /** Returns false if it failed only because something that it makes is there already. */
  boolean execute(String sql) {
    try (Statement statement = driver.createStatement()) {
      statement.execute(sql);
      return true;
    } catch (SQLException e) {
      if (PostgresErrors.isDuplicate(e) && rollBack()) {
        return false;
      }
      throw failure(e);
    }
  }

  /** Waits for notifications, and returns their channels. */
  List<String> awaitNotifications(int millis) {
    try {
      PGNotification[] heard = driver.unwrap(PGConnection.class).getNotifications(millis);
      return heard == null
          ? List.of()
          : Stream.of(heard).map(PGNotification::getName).distinct().toList();
    } catch (SQLException e) {
      throw failure(e);
    }
  }

  @Override
  public void serve(String place) {
    this.place = place;
  }

  @Override
  public Object physical() {
    return physical;
  }

  /**
   * An error proves that nothing applied only if the server sent it and then lived on: one that is
   * going down can send an error after it has committed.
   */
  private RuntimeException failure(SQLException e) {
    if (rollBack() && PostgresErrors.isRefusal(e)) {
      if (PostgresErrors.isReadOnly(e) && isOnStandby()) {
        return onStandby();
      }
      return PostgresErrors.refused(place, e);
    }
    abort();
    return PostgresErrors.broken(e);
  }

  /**
   * Refuses a standby. Every request asks this of the server that answers it, since an address, a
   * pool or a pooler can come to lead to another.
   */
  void requirePrimary(boolean standby) {
    if (standby) {
      throw onStandby();
    }
  }

  /** The connection is cut, or the user's pool would hand it out again. */
  private RetryableFailure onStandby() {
    abort();
    return new RetryableFailure(
        RetryableFailure.Category.MISDIRECTED,
        "the server is a standby, whose reads may be out of date");
  }

  private boolean isOnStandby() {
    try (Statement statement = driver.createStatement();
        ResultSet row = statement.executeQuery("SELECT pg_is_in_recovery()")) {
      return row.next() && row.getBoolean(1);
    } catch (SQLException e) {
      return false;
    }
  }

  private boolean transactionFailed() {
    try (Statement statement = driver.createStatement()) {
      statement.execute("SELECT 1");
      return false;
    } catch (SQLException e) {
      return PostgresErrors.isInFailedTransaction(e);
    }
  }

  @Override
  public void ping() {
    execute("SELECT 1");
  }
}
