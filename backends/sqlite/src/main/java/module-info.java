import org.jspecify.annotations.NullMarked;

/** The embedded backend: a vault in one SQLite file. */
@NullMarked
module dev.cachette.sqlite {
  requires transitive dev.cachette;
  requires java.sql;
  requires org.xerial.sqlitejdbc;

  exports dev.cachette.sqlite;

  provides dev.cachette.backend.BackendProvider with
      dev.cachette.sqlite.provider.SqliteProvider;
}
