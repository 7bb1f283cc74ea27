package dev.cachette.compatibility;

import static dev.cachette.scenarios.BackendSteps.until;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.scenarios.BackendSteps;
import dev.cachette.sqlite.Sqlite;
import dev.cachette.sync.Sync;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A released process and a current one share a vault, and each takes both parts in turn. */
class RollingDeployTest {
  private static Release release;

  @TempDir Path folder;

  @BeforeAll
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  static void build() throws IOException {
    release = new Release();
  }

  @ParameterizedTest
  @CsvSource({
    "sqlite,true",
    "sqlite,false",
    "postgres,true",
    "postgres,false",
    "redis,true",
    "redis,false"
  })
  void releasedAndCurrentProcessesWorkSideBySide(String engine, boolean releasedLeads)
      throws IOException {
    String address =
        switch (engine) {
          case "postgres" -> PostgresServer.shared().newVaultUrl();
          case "redis" -> RedisServer.shared().newVaultUrl();
          default -> folder.resolve("vault.db").toString();
        };
    KeyFile.generate(folder.resolve("key"));
    Object[] arguments = {address, folder.resolve("key"), folder};
    try (ChildProcess first = start(releasedLeads, arguments);
        ChildProcess second = start(!releasedLeads, arguments)) {
      watchersAndCachesFollow(first, second);
      writesSurviveRotations(first, second);
      oneRefreshServesBoth(first, second);
      lockExcludes(first, second);
      // The release wrote the helper method's result too, and could not read that itself.
      assertEquals("ok", ask(first, "set-grant abc"));
      assertEquals("abc", ask(second, "grant"));
      assertEquals(releasedLeads ? "InvalidValueException" : "abc", ask(first, "grant"));
      first.finish();
      second.finish();
    }
  }

  @Test
  void releaseWritesRotatesAndCopiesBothVaultsOfASync() {
    KeyFile key = KeyFile.generate(folder.resolve("key"));
    Item<String> text = Item.of("text", String.class);
    BiFunction<Vault, String, Sync> sync =
        (vault, remote) ->
            Sync.builder(vault, () -> Vault.openOrCreate(Sqlite.at(folder.resolve(remote)), key))
                .include(vault.namespace("main"))
                .manual()
                .start();
    try (Vault phone = Vault.inMemory()) {
      try (Vault laptop = Vault.create(Sqlite.at(folder.resolve("local")), key);
          Sync joining = sync.apply(phone, "remote")) {
        laptop.namespace("main").set(text, "one");
        phone.namespace("main").set(text, "loser");
        Sync first = sync.apply(laptop, "remote");
        List.of(first, joining, first).forEach(Sync::now);
      }
      for (String name : List.of("local", "remote")) {
        try (ChildProcess peer = start(true, folder.resolve(name), folder.resolve("key"), folder)) {
          assertEquals(name.equals("local") ? "one" : "absent", ask(peer, "get"));
          List.of("set " + name, "rotate", "copy " + folder.resolve(name + "-copy"))
              .forEach(step -> assertEquals("ok", ask(peer, step)));
          assertEquals("[] 2", ask(peer, "verify"));
          peer.finish();
        }
      }
      try (Vault laptop = Vault.open(Sqlite.at(folder.resolve("local-copy")), key)) {
        for (Vault device : List.of(laptop, phone)) {
          Sync resumed = sync.apply(device, "remote-copy");
          resumed.now();
          assertEquals(Optional.of("local"), device.namespace("main").get(text));
          assertEquals(
              List.of("loser"),
              resumed.conflicts().stream().map(conflict -> conflict.value(text)).toList());
        }
      }
    }
  }

  private static ChildProcess start(boolean released, Object... arguments) {
    ChildProcess peer = released ? release.released(arguments) : release.current(arguments);
    assertEquals(released ? "released" : "current", peer.line());
    return peer;
  }

  private static void watchersAndCachesFollow(ChildProcess writer, ChildProcess reader) {
    for (String value : List.of("one", "two", "absent")) {
      until(
          "the value is cached",
          () -> {
            String hits = ask(reader, "hits");
            ask(reader, "get");
            return !ask(reader, "hits").equals(hits);
          });
      assertEquals("ok", ask(writer, value.equals("absent") ? "remove" : "set " + value));
      assertEquals(value, ask(reader, "heard"));
      until("the cache follows", () -> ask(reader, "get").equals(value));
    }
  }

  private static void writesSurviveRotations(ChildProcess rotator, ChildProcess writer) {
    List<String> work = List.of("rotate", "count", "rotate");
    work.forEach(
        step -> {
          rotator.tell(step);
          writer.tell("count");
        });
    work.forEach(step -> assertEquals(List.of("ok", "ok"), List.of(rotator.line(), writer.line())));
    for (ChildProcess peer : List.of(rotator, writer)) {
      assertEquals("[200, 200]", ask(peer, "counts"));
      assertEquals("[] 3", ask(peer, "verify"));
    }
  }

  private void oneRefreshServesBoth(ChildProcess loader, ChildProcess waiter) throws IOException {
    Path spent = folder.resolve("spent");
    List<String> tokens = List.of("t", "t+");
    for (String token : tokens) {
      long before = spent.toFile().length();
      loader.tell("refresh " + token);
      until("the issuer is asked", () -> spent.toFile().length() > before);
      waiter.tell("refresh " + token);
      until("the other could have asked too", Deadline.after(BackendSteps.BRIEF)::passed);
      Files.createFile(folder.resolve(token));
      assertEquals(List.of(token + "+", token + "+"), List.of(loader.line(), waiter.line()));
    }
    assertEquals(tokens, Files.readAllLines(spent));
  }

  private static void lockExcludes(ChildProcess holder, ChildProcess rival) {
    assertEquals("true", ask(holder, "lock"));
    assertEquals("false", ask(rival, "lock"));
    assertEquals("ok", ask(holder, "unlock"));
    assertEquals("true", ask(rival, "lock"));
  }

  private static String ask(ChildProcess peer, String question) {
    peer.tell(question);
    return peer.line();
  }
}
