package dev.cachette.postgres;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.ServerUrl;
import java.time.Duration;
import javax.sql.DataSource;

/**
 * A vault in a PostgreSQL database, which can hold many. The server sees only ciphertext, and a
 * write is acknowledged once the server has synced it. The tables are made by the first write if
 * they are missing. Instances are immutable, and show no password in any text or exception.
 */
public final class Postgres implements Backend {
  private final ConnectionSource database;
  private final String vault;
  private final boolean polling;

  private Postgres(ConnectionSource database, String vault, boolean polling) {
    this.database = database;
    this.vault = vault;
    this.polling = polling;
  }

  /**
   * Uses {@code postgresql://user:password@host:5432/database?vault=name}. Vaults whose URLs differ
   * only in the name share a few connections. The other options are {@code notices=poll} and the
   * JDBC driver's.
   *
   * @throws IllegalArgumentException if the URL is malformed. The message does not quote it.
   */
  public static Postgres at(String url) {
    ServerUrl parsed = new ServerUrl(url, 5432, "postgresql", "postgres", "jdbc:postgresql");
    return new Postgres(
        new UrlConnectionSource(parsed),
        parsed.vault(),
        parsed.chooses("notices", "poll", "listen"));
  }

  /**
   * Borrows connections from a source, which it never closes. They are taken on the vault's own
   * threads, so they join no transaction of the caller's, and go back as they came.
   */
  public static Postgres using(DataSource source) {
    return new Postgres(
        new ConnectionSource.OfDataSource(requireNonNull(source), "PostgreSQL"),
        ServerUrl.DEFAULT_VAULT,
        false);
  }

  /**
   * Returns another vault in the same database. Unless told, the name is {@code default}.
   *
   * @param name 1 to 63 ASCII letters, digits, dots, hyphens and underscores, stored in the clear
   * @throws IllegalArgumentException if the name is anything else
   */
  public Postgres vault(String name) {
    return new Postgres(database, ServerUrl.vaultName(name), polling);
  }

  /**
   * Returns this vault, set to learn of changes by polling alone. That spares the connection which
   * a cache or a watch otherwise holds. Behind PgBouncer it happens by itself.
   */
  public Postgres polling() {
    return new Postgres(database, vault, true);
  }

  @Override
  public Session connect(Duration timeout) {
    return new PostgresSession(database, vault, toString(), polling, timeout);
  }

  @Override
  public String toString() {
    return database.describe(vault);
  }
}
