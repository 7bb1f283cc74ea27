package dev.cachette.proofs;

import static dev.cachette.proofs.FailureScenarios.MARKER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.error.CachetteException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.commons.support.ReflectionSupport;

/** After every kind of failure, the marker is in no file, server's folder, log or exception. */
class LeakTest {
  @TempDir Path folder;

  @Test
  void sqlite() throws IOException {
    Path left = Files.createDirectory(folder.resolve("copied while open"));
    drive(
        Backend.at(folder.resolve("vault.db").toString()),
        folder,
        (scenarios, vault) -> {
          // Another process copies, since closing a descriptor here would drop SQLite's locks.
          try (ChildProcess copy =
              ChildProcess.start(
                  new ProcessBuilder(
                          "cp", "vault.db", "vault.db-wal", "vault.db-shm", left.toString())
                      .directory(folder.toFile()))) {
            copy.finish();
          }
        });
  }

  @Test
  void postgres() throws IOException {
    try (PostgresServer server = PostgresServer.start("--log_statement=all")) {
      Path home = Path.of(server.sql("SHOW data_directory")).getParent();
      driveUntilKilled(server, home, () -> server.sql("CHECKPOINT"));
      assertTrue(Files.readString(home.resolve("server.log")).contains("cachette_records"));
    }
  }

  @Test
  void redis() throws IOException {
    try (RedisServer server = RedisServer.start("rdbcompression no", "loglevel debug")) {
      Path home = Path.of(server.ask(redis -> redis.configGet("dir")).get("dir"));
      driveUntilKilled(server, home, () -> server.ask(redis -> redis.save()));
      assertTrue(
          Files.readString(home.resolve("dump.rdb"), StandardCharsets.ISO_8859_1)
              .contains("CACHETTE"));
    }
  }

  private static void driveUntilKilled(Server server, Path home, Runnable flush)
      throws IOException {
    drive(
        Backend.at(server.url()),
        home,
        (scenarios, vault) -> {
          flush.run();
          server.kill();
          scenarios.fails(
              CachetteException.class,
              () ->
                  vault
                      .namespace(MARKER)
                      .withTimeout(Duration.ofMillis(200))
                      .set(TextItems.item(MARKER), MARKER));
        });
  }

  private static void drive(Backend backend, Path files, BiConsumer<FailureScenarios, Vault> atLast)
      throws IOException {
    try (OutputCapture traces = new OutputCapture(MARKER)) {
      FailureScenarios scenarios = new FailureScenarios(backend, traces);
      Set<Class<?>> driven = scenarios.drive(vault -> atLast.accept(scenarios, vault));
      assertEquals(
          List.of(),
          ReflectionSupport.findAllClassesInPackage(
              "dev.cachette",
              type ->
                  CachetteException.class.equals(type.getSuperclass()) && !driven.contains(type),
              name -> true),
          "FailureScenarios has to bring these about too");
      assertTrue(traces.text().contains("Background work threw"), "The log was not captured");
      assertEquals(List.of(), traces.text().lines().filter(traces::marked).toList());
      assertEquals(List.of(), traces.markedFiles(files));
    }
  }

  @Test
  void searchFindsAMarkerThatIsThere() throws IOException {
    byte[] marked = ("a " + MARKER + " b").getBytes(UTF_8);
    Files.write(folder.resolve("plain"), marked);
    Files.write(folder.resolve("base64"), Base64.getEncoder().encode(marked));
    Files.writeString(folder.resolve("hex"), HexFormat.of().formatHex(marked));
    Files.writeString(folder.resolve("wide"), MARKER, StandardCharsets.UTF_16LE);
    Files.writeString(folder.resolve("clean"), "nothing");
    try (OutputCapture traces = new OutputCapture(MARKER)) {
      System.getLogger("any.driver").log(System.Logger.Level.TRACE, MARKER);
      System.err.println(MARKER);
      traces.add(new IllegalStateException("outer", new IOException(MARKER)));
      assertEquals(3, traces.text().lines().filter(traces::marked).count());
      assertEquals(4, traces.markedFiles(folder).size());
    }
  }
}
