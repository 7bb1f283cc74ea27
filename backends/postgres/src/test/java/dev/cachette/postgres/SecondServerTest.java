package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.failsWhenInterrupted;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.putting;
import static dev.cachette.scenarios.BackendSteps.refusal;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.fixtures.Certificate;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.scenarios.LogCapture;
import dev.cachette.scenarios.RecordingListener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.ds.PGSimpleDataSource;

/** What takes a server of its own: TLS, a standby and a failover. */
class SecondServerTest {
  private static PostgresServer server;
  private static Path data;
  private static String verified;

  @BeforeAll
  static void startWithTls(@TempDir Path folder) throws Exception {
    server = PostgresServer.start("--fsync=off");
    data = Path.of(server.sql("SHOW data_directory"));
    Certificate certificate = Certificate.forLoopback(folder);
    Files.copy(certificate.pem(), data.resolve("server.crt"));
    Path key = Files.copy(certificate.key(), data.resolve("server.key"));
    Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-------"));
    for (Path file : List.of(key, data.resolve("server.crt"))) {
      Files.setOwner(file, Files.getOwner(data));
    }
    server.sql("ALTER SYSTEM SET ssl = on");
    server.sql(
        "SET password_encryption = 'scram-sha-256'; ALTER ROLE postgres PASSWORD '"
            + PostgresServer.PASSWORD
            + "'");
    server.restart();
    verified = "&sslmode=verify-full&sslrootcert=" + certificate.pem();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @Test
  void verifiedTlsWorksOnlyForTheCertifiedHost() {
    String url = server.newVaultUrl() + verified;
    useFully(Postgres.at(url));
    try (LogCapture quiet = new LogCapture()) {
      refusal(Postgres.at(url.replace("127.0.0.1", "localhost")), "could not be verified");
    }
  }

  @Test
  void writeThatStallsUnderTlsIsBounded() throws IOException {
    try (TcpProxy relay = new TcpProxy(server);
        Session session =
            Postgres.at(relay.reroute(server.newVaultUrl()) + verified).connect(PATIENCE)) {
      Batch large = putting(A, "x".repeat(8 << 20));
      put(session, A, "old");
      relay.stallAfter(100_000);
      failsWhenInterrupted(
          OutcomeUnknownException.class, relay::stalled, () -> session.commit(large, PATIENCE));
      relay.cut();
    }
  }

  @Test
  void standbyIsRefused() throws IOException {
    Path signal = Files.createFile(data.resolve("standby.signal"));
    Files.setOwner(signal, Files.getOwner(data));
    try {
      server.restart();
      refusal(Postgres.at(server.url()), "standby");
    } finally {
      server.sql("SELECT pg_promote()");
    }
  }

  @Test
  void failoverThatBreaksNoConnectionIsAReset() {
    TestSchema schema = new TestSchema();
    schema.sql(PostgresTables.DDL);
    server.sql(
        "CREATE SCHEMA %1$s; SET search_path = %1$s; %2$s"
            .formatted(schema.name, PostgresTables.DDL));
    PGSimpleDataSource source = schema.dataSource();
    try (Session session = Postgres.using(source).polling().connect(PATIENCE)) {
      RecordingListener heard = RecordingListener.from(session);
      source.setPortNumbers(new int[] {server.port()});
      assertEquals(RecordingListener.RESET, heard.next());
    }
  }
}
