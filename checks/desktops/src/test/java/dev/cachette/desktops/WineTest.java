package dev.cachette.desktops;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.Passphrase;
import dev.cachette.fixtures.PseudoTerminal;
import dev.cachette.fixtures.Wine;
import dev.cachette.sqlite.Sqlite;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A Windows JDK under Wine. Each test that it runs there also runs on Windows itself, under Maven.
 */
@Timeout(value = 8, unit = TimeUnit.MINUTES)
class WineTest {
  private static final Path CHECKOUT = Path.of("../..");
  private static Wine wine;
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    wine = new Wine();
  }

  @AfterAll
  static void stop() {
    if (wine != null) {
      wine.close();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "crypto, crypto.file.OwnerOnlyTest",
    "checks/core, backend.FileBackendTest",
    "backends/sqlite, sqlite.SqliteBackendTest",
    "backends/sqlite, sqlite.SqliteStorageTest",
    "keystore, keystore.windows.WineDpapiTest",
    "cli, cli.WindowsFilesTest",
    "cli, cli.WindowsCommandIT"
  })
  void passesOnAWindowsJdk(String module, String test) {
    String classPath =
        Stream.concat(
                Stream.of(CHECKOUT.resolve(module).resolve("target/test-classes")),
                Stream.of(System.getProperty("java.class.path").split(":")).map(Path::of))
            .map(Wine::path)
            .collect(Collectors.joining(";"));
    System.out.print(
        wine.run(
            "wine",
            Wine.java(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Dcachette.wine=true",
            "-Dcachette.archive=" + Wine.path(CHECKOUT.resolve("cli/target/archive")),
            "-cp",
            classPath,
            TestRunner.class.getName(),
            "dev.cachette." + test));
  }

  @Test
  void vaultMadeAtTheConsoleOpensOnLinuxWithTheSameText() throws IOException {
    ProcessBuilder builder = wine.command().directory(folder.toFile());
    builder.environment().put("CACHETTE_VAULT", "vault.db");
    builder
        .environment()
        .put("LAUNCHER", Wine.path(CHECKOUT.resolve("cli/target/cachette/bin/cachette.cmd")));
    Files.writeString(
        folder.resolve("script"),
        """
    stty rows 50 cols 200
    c() { wine cmd /c "$LAUNCHER" "$@"; }
    c init
    c set 東京 '>' redirected
    c set 大阪
    c get 大阪
    c set pasted
    c clear
    """);
    try (PseudoTerminal console = new PseudoTerminal(builder, "sh script")) {
      type(console, "passphrase:", "пароль😀\r");
      type(console, "again:", "паролX\177ь😀\r");
      type(console, "Value", "hunter2\r");
      type(console, "Passphrase:", "пароль😀\r");
      type(console, "Value", "café☃\r");
      type(console, "Passphrase:", "пароль😀\r");
      type(console, "Passphrase:", "пароль😀\r");
      console.await("café☃");
      type(console, "Value", "hunter2\rhunter3\r");
      console.await("NAME");
      type(console, "Passphrase:", "пароль😀\r");
      type(console, "[y/N]", "n\r");
      console.await("changed");
      assertFalse(console.screen().matches("(?s).*(hunter|пароль).*"), console::screen);
    }
    try (Vault vault =
        Vault.open(
            Sqlite.at(folder.resolve("vault.db")), Passphrase.of("пароль😀".toCharArray()))) {
      assertEquals(Set.of("東京", "大阪"), vault.namespace("default").names());
      assertEquals(
          Optional.of("hunter2"), vault.namespace("default").get(Item.of("東京", String.class)));
    }
  }

  /** Wine turns off the Unix terminal's own echo only once a read has begun. */
  private static void type(PseudoTerminal console, String prompt, String keys) throws IOException {
    console.await(prompt);
    Await.pause(Duration.ofSeconds(1));
    console.answer("", keys);
  }
}
