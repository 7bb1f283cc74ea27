package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.RecordId;
import dev.cachette.fixtures.Daemon;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.Prerequisites;
import dev.cachette.scenarios.RecordingListener;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;
import org.postgresql.ds.PGSimpleDataSource;

class PostgresChangeLogTest {
  private final TestSchema schema = new TestSchema();

  @BeforeEach
  void makeTables() {
    schema.sql(PostgresTables.DDL);
  }

  /** Logs a commit without a notification, as if that had been swallowed. */
  private static String logging(RecordId id) {
    return "INSERT INTO cachette_changes VALUES ('default', txid_current() % 1024, txid_current(), NULL, '\\x"
        + id
        + "')";
  }

  @Test
  void commitNotifiesTheVaultsChannel() throws SQLException {
    try (Connection listener = schema.dataSource().getConnection();
        Session session = schema.connect()) {
      TestSchema.first(listener, "LISTEN " + PostgresChangeLog.channel("default"));
      put(session, A, "value");
      assertEquals(1, listener.unwrap(PGConnection.class).getNotifications(60_000).length);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"listen", "poll"})
  void unannouncedCommitsAreFoundEvenOutOfTheOrderOfTheirIds(String notices) throws SQLException {
    try (Session session = Postgres.at(schema.url() + "&notices=" + notices).connect(PATIENCE);
        Connection slow = schema.dataSource().getConnection()) {
      RecordingListener heard = RecordingListener.from(session);
      slow.setAutoCommit(false);
      TestSchema.first(slow, logging(A));
      schema.sql(logging(B));
      assertEquals(B, heard.next());
      slow.commit();
      assertEquals(A, heard.next());
    }
  }

  @Test
  void entryThatWasOverwrittenUnseenIsAReset() {
    try (Session session = schema.connect()) {
      RecordingListener heard = RecordingListener.from(session);
      schema.sql("BEGIN;" + logging(A).replace("NULL", "txid_current()") + ";COMMIT");
      assertEquals(RecordingListener.RESET, heard.next());
    }
  }

  @Test
  void ringIsReusedAndRemembersWhatItReplaced() {
    schema.sql(
        "INSERT INTO cachette_changes SELECT 'default', n, 3, NULL, '' FROM generate_series(0, 1023) n");
    try (Session session = schema.connect()) {
      RecordingListener heard = RecordingListener.from(session);
      put(session, A, "value");
      assertEquals(A, heard.next());
    }
    assertEquals(
        "1024 3", schema.sql("SELECT count(*) || ' ' || sum(replaced) FROM cachette_changes"));
  }

  @Test
  void vaultWorksThroughPgBouncerInTransactionModeAndLeavesNothingListening() throws SQLException {
    Prerequisites.working("PgBouncer", "/usr/sbin/pgbouncer", "--version");
    int port = Daemon.freePort();
    try (Daemon pooler = new Daemon("TERM")) {
      pooler.write("users", "\"postgres\" \"" + PostgresServer.PASSWORD + "\"\n");
      pooler.write(
          "pgbouncer.ini",
          """
          [databases]
          postgres = host=127.0.0.1 port=%d connect_query='SET search_path = %s'
          [pgbouncer]
          listen_addr = 127.0.0.1
          listen_port = %d
          unix_socket_dir =
          auth_type = scram-sha-256
          auth_file = users
          pool_mode = transaction
          default_pool_size = 1
          """
              .formatted(schema.server.port(), schema.name, port));
      PGSimpleDataSource pooled = schema.server.dataSource();
      pooled.setPortNumbers(new int[] {port});
      pooler.start(
          pooler.unprivileged(List.of("/usr/sbin/pgbouncer", "pgbouncer.ini")),
          () -> listening(pooled).isEmpty());
      Backend backend =
          Postgres.at(schema.server.url().replace(":" + schema.server.port(), ":" + port));
      useFully(backend);
      useFully(backend);
      try (Session session = backend.connect(PATIENCE)) {
        RecordingListener.from(session);
        assertEquals("", listening(pooled));
      }
    }
  }

  private static String listening(DataSource source) throws SQLException {
    try (Connection connection = source.getConnection()) {
      return TestSchema.first(connection, "SELECT pg_listening_channels()");
    }
  }
}
