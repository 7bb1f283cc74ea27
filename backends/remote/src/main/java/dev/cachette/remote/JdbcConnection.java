package dev.cachette.remote;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** A JDBC connection in auto-commit mode, which goes back to its pool as it came. */
public abstract class JdbcConnection implements ServerConnection {
  /** Reads a result, or its current row. */
  public interface Reader<T> {
    T read(ResultSet rows) throws SQLException;
  }

  /** Wraps a driver's connection. */
  public interface Wrapper<C> {
    C wrap(Connection driver) throws SQLException;
  }

  protected final Connection driver;
  private final boolean autoCommitted;
  private final int networkTimeout;
  private final AtomicBoolean closed = new AtomicBoolean();

  protected JdbcConnection(Connection driver) throws SQLException {
    this.driver = driver;
    autoCommitted = driver.getAutoCommit();
    networkTimeout = driver.getNetworkTimeout();
    driver.setAutoCommit(true);
    // Each call has a deadline of its own, at which the connection is aborted.
    driver.setNetworkTimeout(Runnable::run, 0);
  }

  /** Connects and wraps, and leaves nothing open if that fails. */
  protected static <C> C open(ConnectionSource source, Duration timeout, Wrapper<C> wrapper)
      throws SQLException {
    Connection driver = source.connect(timeout);
    try {
      return wrapper.wrap(driver);
    } catch (SQLException | RuntimeException | Error e) {
      driver.close();
      throw e;
    }
  }

  protected static void bind(PreparedStatement statement, Object... parameters)
      throws SQLException {
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
  }

  protected static <T> List<T> each(ResultSet rows, Reader<T> reader) throws SQLException {
    List<T> all = new ArrayList<>();
    while (rows.next()) {
      all.add(reader.read(rows));
    }
    return all;
  }

  protected final boolean rollBack() {
    try (Statement statement = driver.createStatement()) {
      statement.execute("ROLLBACK");
      return true;
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public final void abort() {
    try {
      driver.abort(Runnable::run);
    } catch (SQLException e) {
      note(e);
    }
  }

  @Override
  public final void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    try (driver) {
      driver.setNetworkTimeout(Runnable::run, networkTimeout);
      driver.setAutoCommit(autoCommitted);
    } catch (SQLException | RuntimeException e) {
      note(e);
    }
  }

  /** Nobody can act on a failure to end a connection. */
  private static void note(Exception e) {
    System.getLogger("dev.cachette")
        .log(
            System.Logger.Level.DEBUG,
            () -> "While ending a connection, " + RetryableFailure.describe(e) + ".");
  }
}
