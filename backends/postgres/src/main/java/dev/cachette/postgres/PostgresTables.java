package dev.cachette.postgres;

import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;

/** The tables that all the vaults of a schema share, and whether this code can use them. */
final class PostgresTables {
  private static final int LAYOUT = 1;

  static final String DDL =
      """
      CREATE TABLE cachette_layout (version integer PRIMARY KEY);
      INSERT INTO cachette_layout VALUES (1);

      CREATE TABLE cachette_records (
        vault   text COLLATE "C" NOT NULL,
        id      bytea NOT NULL,
        version uuid NOT NULL,
        expires bigint,
        bytes   bytea NOT NULL,
        PRIMARY KEY (vault, id)
      );
      ALTER TABLE cachette_records ALTER bytes SET STORAGE EXTERNAL;
      CREATE INDEX cachette_records_expiry ON cachette_records (vault, expires)
        WHERE expires IS NOT NULL;

      CREATE TABLE cachette_changes (
        vault    text COLLATE "C" NOT NULL,
        place    integer NOT NULL,
        txid     bigint NOT NULL,
        replaced bigint,
        ids      bytea NOT NULL,
        PRIMARY KEY (vault, place)
      ) WITH (fillfactor = 70);
      """;

  /** Reads the catalog as a table, so that tables made together are seen together. */
  private static final String SURVEY =
      """
      SELECT pg_is_in_recovery(), count(*) FILTER (WHERE relname = 'cachette_layout') > 0, count(*) > 0
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
      WHERE relname IN ('cachette_layout', 'cachette_records') AND nspname = ANY (current_schemas(false))
      """;

  private record Survey(boolean standby, boolean layout, boolean any) {}

  private final String place;
  private volatile boolean found;

  PostgresTables(String place) {
    this.place = place;
  }

  /** Whether the tables are there, or have been during this session. */
  boolean exist(PostgresConnection connection) {
    if (found) {
      return true;
    }
    Survey survey =
        connection.row(
            SURVEY, row -> new Survey(row.getBoolean(1), row.getBoolean(2), row.getBoolean(3)));
    connection.requirePrimary(survey.standby());
    if (!survey.any()) {
      return false;
    }
    requireLayout(
        survey.layout()
            ? connection.row("SELECT max(version) FROM cachette_layout", row -> row.getInt(1))
            : 0);
    found = true;
    return true;
  }

  /** Of several sessions that do this at once, one succeeds, and the others wait for it. */
  void make(PostgresConnection connection) {
    connection.execute("BEGIN;" + DDL + "COMMIT");
    if (!exist(connection)) {
      throw new DamagedException(
          place + " has only some of its tables. Restore the database from a backup.");
    }
  }

  void requireLayout(int version) {
    if (version > LAYOUT) {
      throw new NewerFormatException(
          "%s is in tables of layout %d, and this Cachette knows layout %d. Upgrade Cachette."
              .formatted(place, version, LAYOUT));
    }
    if (version < LAYOUT) {
      throw new DamagedException(
          place + " has no version in cachette_layout. Restore that table from a backup.");
    }
  }
}
