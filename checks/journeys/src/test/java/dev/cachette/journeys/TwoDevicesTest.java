package dev.cachette.journeys;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Server;
import dev.cachette.sqlite.Sqlite;
import dev.cachette.sync.Sync;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every step is a process of its own, and the server is killed and started again. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class TwoDevicesTest {
  @TempDir Path folder;

  private Cachette device(String name) {
    return new Cachette(folder, Map.of("CACHETTE_VAULT", name + ".db", "CACHETTE_KEY_FILE", "key"));
  }

  private static void edit(Cachette device, String json) {
    device.pipe(json, "-b", "settings", "import", "--overwrite", "--format", "json", "-");
  }

  private static String settings(Cachette device) {
    return device.run("-b", "settings", "export", "--format", "env");
  }

  @ParameterizedTest
  @ValueSource(strings = {"postgres", "redis"})
  void editsMadeWhileTheServerIsDownAgreeAfterwards(String engine) throws IOException {
    KeyFile.generate(folder.resolve("key"));
    Cachette laptop = device("laptop");
    Cachette phone = device("phone");
    Path log = folder.resolve("watch.log");
    try (Server server = engine.equals("redis") ? RedisServer.start() : PostgresServer.start()) {
      Consumer<Cachette> sync = device -> device.pipe(server.url(), "-b", "settings", "sync", "-");
      laptop.with("CACHETTE_VAULT", server.url()).run("init");
      edit(laptop, "{\"THEME\": \"plain\", \"PROXY\": \"old\"}");
      sync.accept(laptop);
      try (ChildProcess watch =
          ChildProcess.start(
              phone
                  .command("-b", "settings", "sync", "--watch", "-")
                  .redirectInput(Files.writeString(folder.resolve("url"), server.url()).toFile())
                  .redirectError(log.toFile()))) {
        Await.until("the phone has joined", () -> said(log).contains("In sync."));
        server.kill();
        edit(laptop, "{\"THEME\": \"dark\"}");
        laptop.run("-b", "settings", "rm", "PROXY");
        edit(phone, "{\"THEME\": \"light\"}");
        Await.until("the phone is offline", () -> said(log).contains("Offline, with 1 to send."));
        server.restart();
        Await.until("the phone is back", () -> said(log).endsWith("In sync.\n"));
        sync.accept(laptop);
        Await.until("the phone hears of it", () -> said(log).contains("has a conflict"));
        watch.kill();
      }
      String conflict = phone.run("-b", "settings", "conflicts");
      for (Cachette device : List.of(laptop, phone)) {
        assertEquals("THEME=dark", settings(device).replace("'", ""));
        assertEquals(conflict, device.run("-b", "settings", "conflicts"));
        assertEquals(
            "light", device.run("-b", "settings", "conflicts", "show", conflict.substring(0, 12)));
      }
    }
  }

  private static String said(Path log) {
    return assertDoesNotThrow(() -> Files.readString(log));
  }

  @Test
  void recordThatADamagedIndexHidesIsRemovedNowhereElse() throws SQLException {
    RecoveryKey key = RecoveryKey.generate();
    Backend remote = Backend.memory();
    Path file = folder.resolve("laptop.db");
    Item<String> token = Item.of("token", String.class);
    Function<Vault, Sync> start =
        vault ->
            Sync.builder(vault, () -> Vault.openOrCreate(remote, key))
                .include(vault.namespace("logins"))
                .manual()
                .start();
    String id;
    try (Vault laptop = Vault.create(Sqlite.at(file), key)) {
      laptop.namespace("logins").set(token, "abc");
      id = FaultyBackend.over(Sqlite.at(file)).records().get(1).id().toString();
      start.apply(laptop).now();
    }
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file);
        Statement statement = connection.createStatement()) {
      assertEquals(
          1,
          statement.executeUpdate(
              "UPDATE records SET id = CAST(id AS TEXT) WHERE id = x'" + id + "'"));
    }
    try (Vault laptop = Vault.open(Sqlite.at(file), key);
        Vault phone = Vault.inMemory()) {
      assertEquals(Optional.empty(), laptop.namespace("logins").get(token));
      assertEquals(Set.of("namespace/logins/token"), start.apply(laptop).now().stopped().keySet());
      start.apply(phone).now();
      assertEquals(Optional.of("abc"), phone.namespace("logins").get(token));
    }
  }
}
