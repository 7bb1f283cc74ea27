package dev.cachette.postgres;

import dev.cachette.remote.ConnectionOwnership;
import dev.cachette.remote.Registry;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;

/** Where connections come from. */
interface ConnectionSource {
  Connection connect(Duration timeout) throws SQLException;

  ConnectionOwnership ownership();

  /** Returns what is equal for sources whose connections can stand in for each other. */
  Object key();

  /** Names a vault here, without a password. */
  String describe(String vault);

  /** The user's source, whose own text may hold a password. */
  final class OfDataSource implements ConnectionSource {
    private final DataSource source;

    OfDataSource(DataSource source) {
      this.source = source;
    }

    @Override
    public Connection connect(Duration timeout) throws SQLException {
      return source.getConnection();
    }

    @Override
    public ConnectionOwnership ownership() {
      return ConnectionOwnership.BORROWED;
    }

    @Override
    public Object key() {
      return new Registry.Identity(source);
    }

    @Override
    public String describe(String vault) {
      return "PostgreSQL vault \"" + vault + "\"";
    }
  }
}
