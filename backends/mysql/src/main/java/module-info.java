import org.jspecify.annotations.NullMarked;

/** Vaults in a MySQL or MariaDB database. */
@NullMarked
module dev.cachette.mysql {
  requires transitive dev.cachette;
  requires transitive java.sql;
  requires dev.cachette.remote;

  exports dev.cachette.mysql;

  uses java.sql.Driver;

  provides dev.cachette.backend.BackendProvider with
      dev.cachette.mysql.provider.MySqlProvider;
}
