package dev.cachette.mysql;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.documented;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.until;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.fixtures.MySqlServer;
import dev.cachette.scenarios.RecordingListener;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MySqlTablesTest {
  private final MySqlServer server = MySqlServer.shared(true);
  private final String database = "d" + UUID.randomUUID().toString().replace("-", "");
  private final String url = server.url().replaceFirst("app$", database);

  @BeforeEach
  void makeDatabase() {
    server.sql("CREATE DATABASE " + database);
  }

  private void sql(String statements) {
    server.sql("USE " + database + ";" + statements);
  }

  private Backend.Session connect() {
    return Backend.at(url).connect(PATIENCE);
  }

  @Test
  void documentedTablesServeAUserWhoCannotMakeAny() throws IOException {
    assertEquals(MySqlTables.DDL, documented("mysql.md", "sql"));
    sql(
        MySqlTables.DDL
            + "CREATE USER narrow IDENTIFIED BY 'x'; GRANT SELECT ON "
            + database
            + ".* TO narrow");
    Backend backend = Backend.at(url.replace("app:" + MySqlServer.PASSWORD, "narrow:x"));
    try (Backend.Session session = backend.connect(PATIENCE)) {
      assertEquals("absent", text(session, A));
      assertThrows(ReadOnlyException.class, () -> put(session, A, "no"));
    }
    sql("GRANT INSERT, UPDATE, DELETE ON " + database + ".* TO narrow");
    useFully(backend);
  }

  @Test
  void firstWritersAtOnceAllSucceed() {
    together(
        6,
        n -> {
          try (Backend.Session session = connect()) {
            put(session, id(n), "x");
          }
        });
    try (Backend.Session session = connect()) {
      assertEquals(6, session.scan(RecordId.FIRST, RecordId.LAST, 9).size());
    }
  }

  @Test
  void borrowedConnectionsGoBackAsTheyCame() throws SQLException {
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setJdbcUrl(server.jdbcUrl().replace("/app", "/" + database));
      pool.setUsername("app");
      pool.setPassword(MySqlServer.PASSWORD);
      pool.setAutoCommit(false);
      pool.setMaximumPoolSize(2);
      useFully(MySql.using(pool).vault("borrowed"));
      until("they are back", () -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
      try (Connection connection = pool.getConnection()) {
        assertFalse(connection.getAutoCommit());
      }
    }
  }

  @Test
  void restoreIsToldAsAResetEvenAtTheSameCount() {
    try (Backend.Session session = connect()) {
      put(session, A, "x");
      RecordingListener heard = RecordingListener.from(session);
      sql("UPDATE cachette_vaults SET stamp = 1");
      assertEquals(RecordingListener.RESET, heard.next());
    }
  }

  @Test
  void replicaIsRefusedOnAConnectionThatIsOpen() {
    try (Backend.Session session = connect()) {
      put(session, A, "x");
      sql("SET GLOBAL read_only = 1");
      try {
        fails(BackendUnavailableException.class, "replica", () -> session.read(A));
      } finally {
        sql("SET GLOBAL read_only = 0");
      }
      assertEquals("x", text(session, A));
    }
  }

  @Test
  void lostTableOrNewerLayoutIsNoFirstRun() {
    useFully(Backend.at(url));
    sql("ALTER TABLE cachette_records COMMENT 'cachette 2'");
    try (Backend.Session session = connect()) {
      assertThrows(NewerFormatException.class, () -> session.read(A));
      sql("DROP TABLE cachette_records");
      assertThrows(DamagedException.class, () -> session.read(A));
    }
  }

  @Test
  void valueOverThePacketLimitIsRefusedByThatName() {
    sql("SET GLOBAL max_allowed_packet = 1048576");
    try (Backend.Session session = connect()) {
      fails(
          LimitExceededException.class,
          "max_allowed_packet",
          () -> put(session, A, "x".repeat(1 << 20)));
    } finally {
      sql("SET GLOBAL max_allowed_packet = 67108864");
    }
  }

  @Test
  void mistypedOptionIsRefused() {
    for (String scheme : List.of("mariadb", "mysql")) {
      MySql.at(scheme + "://h/d?sslMode=x");
      fails(
          IllegalArgumentException.class,
          "an option",
          () -> MySql.at(scheme + "://h/d?ssl_mode=x"));
    }
  }
}
