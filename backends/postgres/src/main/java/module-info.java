import org.jspecify.annotations.NullMarked;

/** Vaults in a PostgreSQL database. */
@NullMarked
module dev.cachette.postgres {
  requires transitive dev.cachette;
  requires transitive java.sql;
  requires dev.cachette.remote;
  requires org.postgresql.jdbc;
  requires static org.checkerframework.checker.qual;

  exports dev.cachette.postgres;

  provides dev.cachette.backend.BackendProvider with
      dev.cachette.postgres.provider.PostgresProvider;
}
