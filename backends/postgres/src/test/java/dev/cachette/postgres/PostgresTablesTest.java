package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.B;
import static dev.cachette.scenarios.BackendSteps.PATIENCE;
import static dev.cachette.scenarios.BackendSteps.documented;
import static dev.cachette.scenarios.BackendSteps.fails;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.inserting;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.text;
import static dev.cachette.scenarios.BackendSteps.together;
import static dev.cachette.scenarios.BackendSteps.useFully;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.scenarios.RecordingListener;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresTablesTest {
  private final TestSchema schema = new TestSchema();

  private Backend asNewRole() {
    schema.sql(
        "CREATE ROLE %1$s LOGIN PASSWORD 'x'; GRANT USAGE ON SCHEMA %1$s TO %1$s"
            .formatted(schema.name));
    return Postgres.at(
        schema.url().replace("postgres:" + PostgresServer.PASSWORD, schema.name + ":x"));
  }

  @Test
  void nothingIsMadeUntilAWriteApplies() {
    try (Session session = schema.connect()) {
      RecordingListener heard = RecordingListener.from(session);
      assertEquals("absent", text(session, A));
      assertEquals(0, session.purge(9));
      List<Batch.Check> present = List.of(new Batch.Check(A, UUID.randomUUID()));
      assertFalse(session.commit(new Batch(present, List.of(), List.of(A)), PATIENCE));
      assertNull(schema.sql("SELECT to_regclass('cachette_layout')"));
      put(session, A, "first");
      assertEquals(A, heard.next());
    }
  }

  @Test
  void eightSessionsThatMakeTheTablesAtOnceAllWrite() {
    Phaser connected = new Phaser(8);
    together(
        8,
        thread -> {
          try (Session session = schema.connect()) {
            assertEquals("absent", text(session, id(thread)));
            connected.arriveAndAwaitAdvance();
            put(session, id(thread), "mine");
          }
        });
    assertEquals("8", schema.sql("SELECT count(*) FROM cachette_records"));
  }

  @Test
  void roleThatCannotCreateIsToldSoAndWorksOnceTheDocumentedDdlHasRun() throws IOException {
    Backend limited = asNewRole();
    try (Session session = limited.connect(PATIENCE)) {
      fails(BackendUnavailableException.class, "docs/postgres.md", () -> put(session, A, "no"));
    }
    String ddl = documented("postgres.md", "sql");
    assertTrue(ddl.startsWith(PostgresTables.DDL));
    schema.sql(ddl.replace("TO app", "TO " + schema.name));
    useFully(limited);
  }

  @Test
  void roleThatCanOnlySelectReadsChecksAndListens() {
    try (Session owner = schema.connect();
        Session reader = asNewRole().connect(PATIENCE)) {
      put(owner, A, "shared");
      schema.sql("GRANT SELECT ON ALL TABLES IN SCHEMA %1$s TO %1$s".formatted(schema.name));
      RecordingListener heard = RecordingListener.from(reader);
      assertTrue(
          reader.commit(new Batch(inserting(B, "").checks(), List.of(), List.of()), PATIENCE));
      fails(BackendUnavailableException.class, "permission denied", () -> put(reader, A, "no"));
      put(owner, B, "new");
      assertEquals(B, heard.next());
      assertEquals("shared", text(reader, A));
    }
  }

  @Test
  void newerLayoutIsRefusedEvenByASessionThatIsOpen() {
    try (Session early = schema.connect();
        Session late = schema.connect()) {
      put(early, A, "old");
      schema.sql("UPDATE cachette_layout SET version = 2");
      assertThrows(NewerFormatException.class, () -> late.read(A));
      assertThrows(NewerFormatException.class, () -> put(early, A, "new"));
      assertEquals("old", schema.sql("SELECT convert_from(bytes, 'UTF8') FROM cachette_records"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP TABLE cachette_records",
        "DROP TABLE cachette_layout",
        "DELETE FROM cachette_layout"
      })
  void lossOfATableIsDamageAndNeverAnEmptyVault(String mishap) {
    try (Session early = schema.connect();
        Session late = schema.connect()) {
      put(early, A, "value");
      schema.sql(mishap);
      assertThrows(DamagedException.class, () -> late.read(A));
      assertThrows(DamagedException.class, () -> put(early, A, "other"));
    }
  }

  @Test
  void rowsAndLockKeysAreAsDocumented() {
    try (Session session = Postgres.at(schema.url()).vault("v").connect(PATIENCE)) {
      List<StoredRecord> puts =
          List.of(
              new StoredRecord(A, new UUID(1, 2), new byte[] {7}, 1234),
              new StoredRecord(B, new UUID(1, 3), new byte[] {8}, StoredRecord.NEVER));
      assertTrue(session.commit(new Batch(List.of(), puts, List.of()), PATIENCE));
    }
    assertEquals(
        "v \\x"
            + A
            + " 00000000-0000-0001-0000-000000000002 1234 \\x07,"
            + "v \\x"
            + B
            + " 00000000-0000-0001-0000-000000000003 \\x08",
        schema.sql(
            "SELECT string_agg(concat_ws(' ', vault, id, version, expires, bytes), ',' ORDER BY id)"
                + " FROM cachette_records"));
    assertEquals(
        "\\x" + A + B, schema.sql("SELECT ids FROM cachette_changes WHERE place = txid % 1024"));
    assertEquals(
        "cachette_" + schema.sql("SELECT left(encode(sha256('cachette:v:'), 'hex'), 16)"),
        PostgresChangeLog.channel("v"));
    assertEquals(
        schema.sql(
            "SELECT left(encode(sha256('cachette:v:'::bytea || '\\x" + A + "'), 'hex'), 16)"),
        HexFormat.of().toHexDigits(AdvisoryLocks.key("v", A.bytes())));
  }
}
