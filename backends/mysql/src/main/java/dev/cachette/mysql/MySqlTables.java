package dev.cachette.mysql;

import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import java.util.List;
import java.util.stream.Stream;

/** The tables that all the vaults of a database share, and whether this code can use them. */
final class MySqlTables {
  /**
   * The records come first. The others only order writers and tell of commits, so they can be made
   * again.
   */
  static final String DDL =
      """
    CREATE TABLE IF NOT EXISTS cachette_records (
      vault VARBINARY(63) NOT NULL, id BINARY(32) NOT NULL, version BINARY(16) NOT NULL,
      expires BIGINT NOT NULL, size INT NOT NULL, bytes LONGBLOB NOT NULL,
      PRIMARY KEY (vault, id), KEY (vault, expires)
    ) ENGINE = InnoDB COMMENT = 'cachette 1';
    CREATE TABLE IF NOT EXISTS cachette_vaults (
      vault VARBINARY(63) PRIMARY KEY, seq BIGINT NOT NULL, stamp BIGINT NOT NULL
    ) ENGINE = InnoDB;
    CREATE TABLE IF NOT EXISTS cachette_changes (
      vault VARBINARY(63) NOT NULL, place INT NOT NULL, seq BIGINT NOT NULL, stamp BIGINT NOT NULL, ids BLOB NOT NULL,
      PRIMARY KEY (vault, place)
    ) ENGINE = InnoDB;
    """;

  private static final String SURVEY =
      "SELECT table_name, table_comment, engine FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name IN ('cachette_records', 'cachette_vaults', 'cachette_changes')";

  private record Table(String name, String comment, String engine) {}

  private final String place;
  private volatile int found;
  private volatile long packet;

  MySqlTables(String place) {
    this.place = place;
  }

  /** Whether the records' table is there, or has been during this session. */
  boolean exist(MySqlConnection connection) {
    if (found == 0) {
      survey(connection);
    }
    return found > 0;
  }

  boolean allExist(MySqlConnection connection) {
    if (found < 3) {
      survey(connection);
    }
    return found == 3;
  }

  /** Returns the largest request that the server takes. */
  long packet() {
    return packet;
  }

  private void survey(MySqlConnection connection) {
    List<Table> tables =
        connection.rows(
            SURVEY, row -> new Table(row.getString(1), row.getString(2), row.getString(3)));
    if (tables.isEmpty()) {
      return;
    }
    // The catalog is not read as of one moment, so this is asked again in case they are being made.
    String layout =
        Stream.concat(
                tables.stream(),
                connection
                    .rows(SURVEY, row -> new Table(row.getString(1), row.getString(2), ""))
                    .stream())
            .filter(table -> table.name().equals("cachette_records"))
            .map(Table::comment)
            .findFirst()
            .orElse("");
    if (layout.matches("cachette ([2-9]|\\d{2,})")) {
      throw new NewerFormatException(
          place + " is in tables of the layout " + layout + ". Upgrade Cachette.");
    }
    if (!layout.equals("cachette 1")
        || tables.stream().anyMatch(table -> !"InnoDB".equals(table.engine()))) {
      throw new DamagedException(
          place
              + " lacks the table cachette_records, or its tables are not as docs/mysql.md shows. Restore them from a backup.");
    }
    packet =
        connection
            .rows(
                "SELECT @@max_allowed_packet AS packet, @@innodb_flush_log_at_trx_commit AS flush",
                row -> {
                  if (row.getInt(2) != 1) {
                    System.getLogger("dev.cachette")
                        .log(
                            System.Logger.Level.WARNING,
                            place
                                + " can lose acknowledged writes in a crash. Set innodb_flush_log_at_trx_commit to 1.");
                  }
                  return row.getLong(1);
                })
            .get(0);
    found = tables.size();
  }

  void make(MySqlConnection connection) {
    Stream.of(DDL.strip().split(";")).forEach(connection::update);
    survey(connection);
  }
}
