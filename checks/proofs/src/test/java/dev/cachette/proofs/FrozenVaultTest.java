package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Codec;
import dev.cachette.Item;
import dev.cachette.Maintenance;
import dev.cachette.Slot;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.envelope.Envelope;
import dev.cachette.error.NewerFormatException;
import dev.cachette.fixtures.MySqlServer;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Vaults that format 1's first release wrote, restored as their owner would restore them. */
class FrozenVaultTest {
  private static final Instant WRITTEN = Instant.parse("2100-01-01T00:00:00Z");

  record Profile(String name, List<Integer> scores, Instant seen) {}

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(WRITTEN.plusSeconds(30));

  /** A vault in its place, and a way to mark that place as laid out by a later version. */
  private record Restored(Backend backend, Executable raiseLayout, Runnable stop)
      implements AutoCloseable {
    @Override
    public void close() {
      stop.run();
    }
  }

  @Test
  void filesAreAsTheyWereWritten() throws Exception {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    for (String name : List.of("sqlite.db", "postgres.sql", "redis.rdb")) {
      digest.update(Files.readAllBytes(thaw(name)));
    }
    assertEquals(
        "009af99bc03bb08a4dda6f1a515dbf6086f858709d7bf2bb8d66016e74f6342b",
        HexFormat.of().formatHex(digest.digest()),
        FrozenFiles.NEVER_REGENERATED);
  }

  @ParameterizedTest
  @EnumSource
  void everySlotOpensAndEveryItemReads(BackendKind engine) throws IOException {
    try (Restored restored = restore(engine)) {
      assertEquals(
          Set.of(2, 3),
          FaultyBackend.over(restored.backend()).records().stream()
              .map(record -> Envelope.epoch(record.bytes()))
              .filter(epoch -> epoch > 0)
              .collect(Collectors.toSet()));
      for (KeySource key :
          List.of(
              Passphrase.fromFile(thaw("passphrase.txt")),
              RecoveryKey.fromFile(thaw("recovery.txt")),
              keyFile())) {
        try (Vault vault = Vault.builder(restored.backend()).clock(clock).readOnly().open(key)) {
          assertEquals(key.kind(), vault.keys().openedBy().orElseThrow().kind());
          assertEquals(
              List.of(WRITTEN, WRITTEN, WRITTEN),
              vault.keys().slots().stream().map(Slot::created).toList());
          assertWhole(vault);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void rotationCanBeFinishedAndWritesAreWatched(BackendKind engine) throws IOException {
    try (Restored restored = restore(engine);
        Vault vault = Vault.builder(restored.backend()).clock(clock).open(keyFile());
        Vault watching = Vault.builder(restored.backend()).clock(clock).open(keyFile())) {
      assertTrue(vault.keys().rotationUnfinished());
      vault.keys().rotate();
      assertEquals(3, vault.keys().epoch());
      assertWhole(watching);
      CompletableFuture<Optional<String>> heard = new CompletableFuture<>();
      watching
          .bucket("main")
          .watch(TextItems.item("text"), change -> heard.complete(change.newValue()));
      vault.bucket("main").set(TextItems.item("text"), "thawed");
      assertEquals(Optional.of("thawed"), heard.orTimeout(1, TimeUnit.MINUTES).join());
    }
  }

  @ParameterizedTest
  @EnumSource
  void newerFormatOrLayoutIsRefusedByName(BackendKind engine) throws Throwable {
    try (Restored restored = restore(engine)) {
      KeyFile key = keyFile();
      FaultyBackend.over(restored.backend())
          .tamper(
              RecordId.FIRST,
              header -> {
                header[9] = 2;
                return PlantedBackends.withChecksum(Arrays.copyOf(header, header.length - 32));
              });
      String format =
          assertThrows(
                  NewerFormatException.class, () -> Vault.openOrCreate(restored.backend(), key))
              .getMessage();
      assertTrue(format.contains("format version 2"), format);

      restored.raiseLayout().execute();
      String layout =
          assertThrows(
                  NewerFormatException.class, () -> Vault.openOrCreate(restored.backend(), key))
              .getMessage();
      assertTrue(
          layout.contains(engine == BackendKind.SQLITE ? "schema version 2" : "layout"), layout);
    }
  }

  private static void assertWhole(Vault vault) {
    Maintenance.Report report = vault.maintenance().verify();
    assertEquals(List.of(), report.damaged());
    // Eleven namespace items, two buckets and a quota's guard.
    assertEquals(14, report.records());
    assertEquals(Set.of("main", "other"), vault.namespaces());
    assertEquals(Set.of("main", "other"), vault.buckets());
    assertEquals(Map.of("text", "other namespace"), TextItems.in(vault.namespace("other")));
    assertEquals(Map.of("text", "other bucket"), TextItems.in(vault.bucket("other")));
    assertItems(vault.namespace("main"));
    assertItems(vault.bucket("main"));
  }

  private static void assertItems(Storage storage) {
    String unicode = "na\u00efve/\u540d\u524d";
    Snapshot all = storage.getAll();
    assertEquals(
        Set.of(
            "text", "empty", "large", unicode, "bytes", "json", "custom", "migrated", "expiring"),
        all.names());
    assertEquals(Optional.of("caf\u00e9 \ud83d\udd11\n"), storage.get(TextItems.item("text")));
    assertEquals(Optional.of(""), storage.get(TextItems.item("empty")));
    assertEquals(Optional.of("0123456789".repeat(500)), storage.get(TextItems.item("large")));
    assertEquals(Optional.of("exact name"), storage.get(TextItems.item(unicode)));
    assertArrayEquals(
        new byte[] {0, 1, -128, -1}, storage.get(Item.of("bytes", byte[].class)).orElseThrow());
    assertEquals(
        Optional.of(new Profile("one", List.of(1, 2), Instant.parse("2020-02-29T12:00:00Z"))),
        storage.get(Item.of("json", Profile.class)));
    assertEquals(
        Optional.of(42),
        storage.get(
            Item.of(
                "custom",
                Codec.<Integer>of(n -> new byte[] {n.byteValue()}, bytes -> (int) bytes[0]))));
    assertEquals(
        Optional.of(9_007_199_254_740_993L),
        storage.get(TextItems.item("migrated").migrateTo(Long.class, text -> 0L)));
    assertEquals(
        List.of(
            StoredValue.Kind.TEXT,
            StoredValue.Kind.BYTES,
            StoredValue.Kind.JSON,
            StoredValue.Kind.CUSTOM),
        Stream.of("text", "bytes", "json", "custom")
            .map(name -> all.get(Item.raw(name)).orElseThrow().kind())
            .toList());
    assertEquals(Optional.of("for an hour"), storage.get(TextItems.item("expiring")));
    assertEquals(
        Optional.of(WRITTEN.plus(Duration.ofHours(1))), all.expiry(TextItems.item("expiring")));
    assertEquals(Optional.empty(), all.expiry(TextItems.item("text")));
    assertEquals(Optional.empty(), storage.get(TextItems.item("expired")));
  }

  private Restored restore(BackendKind engine) throws IOException {
    return switch (engine) {
      case SQLITE -> {
        Path file = thaw("sqlite.db");
        yield new Restored(
            Backend.at(file.toString()),
            () -> {
              try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
                  Statement statement = connection.createStatement()) {
                statement.execute("PRAGMA user_version = 2");
              }
            },
            () -> {});
      }
      case FILE -> {
        Path file = thaw("object.vault");
        yield new Restored(
            Backend.at("file:" + file),
            () -> {
              byte[] bytes = Files.readAllBytes(file);
              bytes[9] = 2;
              Files.write(file, bytes);
            },
            () -> {});
      }
      case MARIADB -> {
        MySqlServer server = MySqlServer.shared(true);
        String database = "frozen_" + UUID.randomUUID().toString().replace("-", "");
        server.sql(
            "CREATE DATABASE "
                + database
                + "; USE "
                + database
                + ";"
                + Files.readString(thaw("mariadb.sql")));
        yield new Restored(
            Backend.at(server.url().replaceFirst("app$", database)),
            () ->
                server.sql("ALTER TABLE " + database + ".cachette_records COMMENT = 'cachette 2'"),
            () -> server.sql("DROP DATABASE " + database));
      }
      case POSTGRES -> {
        PostgresServer server = PostgresServer.shared();
        String schema = "frozen_" + UUID.randomUUID().toString().replace("-", "");
        server.sql(
            "CREATE SCHEMA "
                + schema
                + ";"
                + Files.readString(thaw("postgres.sql")).replace("public.", schema + "."));
        // Polling reads the restored table of changes, whose transaction ids are another server's.
        yield new Restored(
            Backend.at(server.url() + "?notices=poll&currentSchema=" + schema),
            () -> server.sql("UPDATE " + schema + ".cachette_layout SET version = 2"),
            () -> server.sql("DROP SCHEMA " + schema + " CASCADE"));
      }
      case REDIS -> {
        RedisServer server =
            RedisServer.start(
                "appendonly no",
                "save 3600 1",
                "dir \"" + folder + "\"",
                "dbfilename " + thaw("redis.rdb").getFileName());
        yield new Restored(
            Backend.at(server.url()),
            () -> server.ask(redis -> redis.hset("cachette:{default}:records", "layout", "2")),
            server::close);
      }
    };
  }

  private KeyFile keyFile() throws IOException {
    return KeyFile.at(thaw("key-file.txt"));
  }

  private Path thaw(String name) throws IOException {
    return FrozenFiles.thaw(name, folder);
  }
}
