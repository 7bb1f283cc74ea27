package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.sqlite.Sqlite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Runs the launcher through cmd.exe, from a folder that no Western code page can spell. */
@EnabledOnOs(value = OS.WINDOWS, disabledReason = "WineTest runs it.")
class WindowsCommandIT {
  // Under Wine, cleaning up just after cmd.exe has ended sometimes fails.
  @TempDir(cleanup = CleanupMode.NEVER)
  static Path root;

  @TempDir(cleanup = CleanupMode.NEVER)
  Path folder;

  private final Map<String, String> variables = new HashMap<>();

  /** Prints its arguments, and one variable, in UTF-8. */
  static final class Echo {
    private Echo() {}

    public static void main(String[] arguments) {
      System.out.writeBytes(
          (List.of(arguments)
                  + " "
                  + System.getenv("API_KEY")
                  + " "
                  + System.getenv("CACHETTE_VAULT"))
              .getBytes(UTF_8));
      System.out.flush();
      System.exit(42);
    }
  }

  @BeforeAll
  static void install() throws IOException {
    Path built = Path.of(System.getProperty("cachette.archive")).resolveSibling("cachette");
    try (Stream<Path> files = Files.walk(built)) {
      for (Path file : files.toList()) {
        Files.copy(file, root.resolve("программы").resolve(built.relativize(file)));
      }
    }
  }

  private Vault vault() {
    Path key = folder.resolve("key");
    return Vault.openOrCreate(
        Sqlite.at(folder.resolve("金庫.db")),
        Files.exists(key) ? KeyFile.at(key) : KeyFile.generate(key));
  }

  private CommandResult cachette(String arguments) throws Exception {
    Path out = folder.resolve("out");
    Path err = folder.resolve("err");
    // Not through CALL, which under Wine turns every failing exit code into 1.
    ProcessBuilder builder =
        new ProcessBuilder("cmd", "/d", "/c", "%LINE%")
            .directory(folder.toFile())
            .redirectInput(Files.writeString(folder.resolve("in"), "café ☃").toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "LINE",
                '"'
                    + root.resolve("программы/bin/cachette.cmd").toString()
                    + "\" --key-file key "
                    + arguments,
                "JAVA_HOME",
                System.getProperty("java.home"),
                "cachette_vault",
                "金庫.db"));
    builder.environment().putAll(variables);
    return new CommandResult(
        builder.start().waitFor(), Files.readAllBytes(out), Files.readString(err));
  }

  @Test
  void namesArriveAsTheyAreAndAreNeverExpanded() throws Exception {
    vault().close();
    for (String name : List.of("東京", "大阪", "*")) {
      cachette("set " + name).ok();
    }
    assertEquals("café ☃", cachette("get 東京").ok());
    try (Vault vault = vault()) {
      assertEquals(Set.of("東京", "大阪", "*"), vault.namespace("default").names());
    }
  }

  @Test
  void runFindsBatchFilesAndPassesArgumentsAndVariablesWhole() throws Exception {
    try (Vault vault = vault()) {
      vault.namespace("default").set(Item.of("API_KEY", String.class), "ключ");
    }
    String echo =
        "\"%s\\bin\\java\" -cp \"%s\" %s"
            .formatted(
                System.getProperty("java.home"),
                Path.of(Echo.class.getProtectionDomain().getCodeSource().getLocation().toURI()),
                Echo.class.getName());
    Files.writeString(
        Files.createDirectory(folder.resolve("tools")).resolve("npm.cmd"), "@" + echo + " %*\r\n");
    Path temp = Files.createDirectory(folder.resolve("temp"));
    variables.put("TMP", temp.toString());
    variables.putAll(
        Map.of(
            "api_key", "inherited", "PATH", folder.resolve("tools") + ";" + System.getenv("PATH")));
    CommandResult direct = cachette("run -- " + echo + " \"say \\\"hi\\\"\" \"\" \"a b\\\\\" c\\");
    assertEquals("[say \"hi\", , a b\\, c\\] ключ null", direct.out(), direct.err());
    assertEquals(42, direct.exit());
    CommandResult batch = cachette("run -- npm start \"a & echo ran\" \"(b)\"");
    assertEquals("[start, a & echo ran, (b)] ключ null", batch.out(), batch.err());
    cachette("run -- npm \"a\\\"b\\\"\"").fails(2, "batch file");
    cachette("run -- absent").fails(127, "'absent' cannot be run");
    // SQLite's driver deletes the libraries of earlier runs, except those that still have a lock
    // file.
    try (Stream<Path> left = Files.list(temp)) {
      assertEquals(List.of(), left.filter(file -> file.toString().endsWith(".lck")).toList());
    }
  }

  @Test
  void libraryThatCannotLoadIsBlamedOnItsPath() throws Exception {
    vault().close();
    variables.put("TMP", Files.createDirectories(folder.resolve("пользователь/Temp")).toString());
    cachette("list").fails(1, "not in the system's encoding").hides("noexec");
    variables.put("CACHETTE_JAVA_OPTS", "-Djna.tmpdir=一時");
    cachette("list").fails(1, "not in the system's encoding").hides("noexec");
    variables.put("CACHETTE_JAVA_OPTS", "-Djna.tmpdir=. -Dorg.sqlite.tmpdir=.");
    cachette("list").ok();
  }

  @Test
  void doctorGivesNoAdviceForUnix() throws Exception {
    vault().close();
    String report = cachette("doctor").ok();
    assertFalse(report.contains("locale") || report.contains("libargon2"), report);
  }
}
