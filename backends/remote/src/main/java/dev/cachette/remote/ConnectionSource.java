package dev.cachette.remote;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import javax.sql.DataSource;

/** Where JDBC connections come from. */
public interface ConnectionSource {
  Connection connect(Duration timeout) throws SQLException;

  ConnectionOwnership ownership();

  /** Returns what is equal for sources whose connections can stand in for each other. */
  Object key();

  /** Names a vault here, without a password. */
  String describe(String vault);

  /** The user's source, whose own text may hold a password. */
  final class OfDataSource implements ConnectionSource {
    private final DataSource source;

    private final String product;

    public OfDataSource(DataSource source, String product) {
      this.product = product;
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
      return product + " vault \"" + vault + "\"";
    }
  }
}
