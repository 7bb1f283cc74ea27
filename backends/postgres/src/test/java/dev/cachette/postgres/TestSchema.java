package dev.cachette.postgres;

import dev.cachette.backend.Backend;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.scenarios.BackendSteps;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import org.postgresql.ds.PGSimpleDataSource;

/** A new, empty schema on the shared server. */
final class TestSchema {
  final PostgresServer server = PostgresServer.shared();
  final String name = "s" + UUID.randomUUID().toString().replace("-", "");

  TestSchema() {
    server.sql("CREATE SCHEMA " + name);
  }

  String url() {
    return server.url() + "?currentSchema=" + name;
  }

  Backend.Session connect() {
    return Postgres.at(url()).connect(BackendSteps.PATIENCE);
  }

  PGSimpleDataSource dataSource() {
    PGSimpleDataSource source = server.dataSource();
    source.setCurrentSchema(name);
    return source;
  }

  String sql(String statements) {
    try (Connection connection = dataSource().getConnection()) {
      return first(connection, statements);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
  }

  static String first(Connection connection, String statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      ResultSet rows = statement.execute(statements) ? statement.getResultSet() : null;
      return rows != null && rows.next() ? rows.getString(1) : "";
    }
  }
}
