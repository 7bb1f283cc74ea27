package dev.cachette.postgres;

import static dev.cachette.scenarios.BackendSteps.A;
import static dev.cachette.scenarios.BackendSteps.id;
import static dev.cachette.scenarios.BackendSteps.put;
import static dev.cachette.scenarios.BackendSteps.until;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.scenarios.RecordingListener;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dumps that are restored while vaults are open. */
class RestoreTest {
  private static final Item<String> TOKEN = Item.of("token", String.class);

  @TempDir Path folder;
  private final TestSchema schema = new TestSchema();

  private Path dump() {
    Path file = folder.resolve("dump.sql");
    schema.server.client("pg_dump", "--clean", "--if-exists", "-n", schema.name, "-f", file);
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"--single-transaction", "--quiet"})
  void cacheAndWatcherSeeARestore(String manner) {
    BlockingQueue<Optional<String>> seen = new LinkedBlockingQueue<>();
    try (Vault vault =
        Vault.builder(Postgres.at(schema.url()))
            .cache(CachePolicy.ofBytes(1 << 20).maxAge(Duration.ofDays(1)))
            .onFailure(failure -> {})
            .create(RecoveryKey.generate())) {
      Storage storage = vault.namespace("main");
      storage.set(TOKEN, "dumped");
      Path dump = dump();
      storage.watch(TOKEN, change -> seen.add(change.newValue()));
      storage.set(TOKEN, "later");
      until("the write is seen", () -> Optional.of("later").equals(seen.poll()));
      long hits = vault.cache().orElseThrow().hits();
      until(
          "it is cached",
          () -> storage.get(TOKEN).isPresent() && vault.cache().orElseThrow().hits() > hits);

      schema.server.client("psql", manner, "-f", dump);
      until("the restore is seen", () -> Optional.of("dumped").equals(seen.poll()));
      assertEquals(Optional.of("dumped"), storage.get(TOKEN));
    }
  }

  @Test
  void manualsRecipeBringsAnItemBack() {
    try (Vault vault = Vault.create(Postgres.at(schema.url()), RecoveryKey.generate())) {
      Storage storage = vault.namespace("main");
      storage.set(TOKEN, "dumped");
      Path dump = folder.resolve("vaults.dump");
      schema.server.client("pg_dump", "-Fc", "-t", schema.name + ".cachette_*", "-f", dump);
      storage.remove(TOKEN);
      schema.server.client("pg_restore", "--clean", "--if-exists", "--single-transaction", dump);
      assertEquals(Optional.of("dumped"), storage.get(TOKEN));
      storage.set(TOKEN, "later");
      assertEquals(Optional.of("later"), storage.get(TOKEN));
    }
  }

  @Test
  void restoreInOneTransactionIsOneReset() {
    try (Session session = schema.connect()) {
      put(session, RecordId.FIRST, "header");
      Path dump = dump();
      RecordingListener heard = RecordingListener.from(session);
      schema.server.client("psql", "--single-transaction", "-f", dump);
      heard.await(RecordingListener.RESET);
      put(session, A, "value");
      assertEquals(A, heard.next());
    }
  }

  /** The new server's transaction ids either run into those of the ring, or stay far below them. */
  @ParameterizedTest
  @ValueSource(ints = {3, 1_000_000})
  void ringFromAnotherServerCostsNoFurtherReset(int ahead) {
    schema.sql(PostgresTables.DDL);
    schema.sql(
        """
        INSERT INTO cachette_changes SELECT 'default', n %% 1024, n, n - 1, ''
        FROM generate_series(txid_current() + %d, txid_current() + %<d + 1023) n
        """
            .formatted(ahead));
    try (Session session = schema.connect()) {
      RecordingListener heard = RecordingListener.from(session);
      for (int write = 1; write <= 10; write++) {
        schema.sql("SELECT txid_current()");
        put(session, id(write), "value");
        assertEquals(id(write), heard.next());
      }
    }
  }
}
