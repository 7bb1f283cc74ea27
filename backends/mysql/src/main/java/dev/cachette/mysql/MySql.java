package dev.cachette.mysql;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.ServerUrl;
import java.time.Duration;
import javax.sql.DataSource;

/**
 * A vault in a MySQL or MariaDB database, which can hold many. The tables are made by the first
 * write if they are missing. Instances are immutable, and show no password in any text or
 * exception.
 */
public final class MySql implements Backend {
  private final ConnectionSource database;
  private final String vault;

  private MySql(ConnectionSource database, String vault) {
    this.database = database;
    this.vault = vault;
  }

  /**
   * Uses {@code mysql://user:password@host:3306/database?vault=name}, or {@code mariadb://}. The
   * scheme picks the driver if both are present, and the other options are that driver's.
   *
   * @throws IllegalArgumentException if the URL is malformed, or there is no driver. The message
   *     does not quote it.
   */
  public static MySql at(String url) {
    ServerUrl parsed = new ServerUrl(url, 3306, "mysql", "mariadb", "jdbc:mysql", "jdbc:mariadb");
    return new MySql(new MySqlUrlSource(parsed), parsed.vault());
  }

  /**
   * Borrows connections from a source, which it never closes. They join no transaction of the
   * caller's.
   */
  public static MySql using(DataSource source) {
    return new MySql(
        new ConnectionSource.OfDataSource(requireNonNull(source), "MySQL"),
        ServerUrl.DEFAULT_VAULT);
  }

  /**
   * Returns another vault in the same database. Unless told, the name is {@code default}.
   *
   * @throws IllegalArgumentException unless it is 1 to 63 ASCII letters, digits, dots, hyphens and
   *     underscores
   */
  public MySql vault(String name) {
    return new MySql(database, ServerUrl.vaultName(name));
  }

  @Override
  public Session connect(Duration timeout) {
    return new MySqlSession(database, vault, timeout);
  }

  @Override
  public String toString() {
    return database.describe(vault);
  }
}
