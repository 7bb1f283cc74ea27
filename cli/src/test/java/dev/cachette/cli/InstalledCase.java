package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.sqlite.Sqlite;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs shell scripts against the unpacked tar.gz. They inherit only the PATH, so the locale is C.
 */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "The scripts need a POSIX shell.")
abstract class InstalledCase {
  private static final String ARCHIVE = System.getProperty("cachette.archive");

  static Path root;
  static Path home;

  @TempDir Path folder;
  final Map<String, String> variables = new HashMap<>();

  @BeforeAll
  static synchronized void install() throws Exception {
    if (root != null) {
      return;
    }
    root = Files.createTempDirectory("cachette-installed").toRealPath();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> delete(root)));
    home = unpack(root.resolve("apps"), root.resolve("bin"));
  }

  /** Returns the installation's folder, and links to its launcher from {@code bin}. */
  static Path unpack(Path parent, Path bin) throws Exception {
    Files.createDirectories(parent);
    assertEquals(
        0,
        new ProcessBuilder("tar", "-xzf", archive("tar.gz").toString(), "-C", parent.toString())
            .start()
            .waitFor());
    Path unpacked = parent.resolve(Path.of(ARCHIVE).getFileName());
    Files.createDirectories(bin);
    Files.createSymbolicLink(
        bin.resolve("cachette"), bin.relativize(unpacked.resolve("bin/cachette")));
    return unpacked;
  }

  static Path archive(String extension) {
    return Path.of(ARCHIVE + "." + extension);
  }

  private static void delete(Path tree) {
    try (Stream<Path> files = Files.walk(tree)) {
      files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Stores items in the vault that {@code c}, short for cachette with a key file, opens. */
  final void store(Map<String, String> items) {
    try (Vault vault =
        Vault.create(
            Sqlite.at(folder.resolve("vault.db")), KeyFile.generate(folder.resolve("key")))) {
      items.forEach(
          (name, value) -> vault.namespace("default").set(Item.of(name, String.class), value));
    }
    variables.put("CACHETTE_VAULT", "vault.db");
  }

  /** The script goes through a file, so that this JVM's locale cannot change it. */
  final ProcessBuilder script(String text) throws IOException {
    Files.writeString(folder.resolve("script"), "c() { cachette --key-file key \"$@\"; }\n" + text);
    ProcessBuilder builder = new ProcessBuilder("sh", "script").directory(folder.toFile());
    Map<String, String> environment = builder.environment();
    environment.clear();
    environment.put("PATH", root.resolve("bin") + ":" + System.getenv("PATH"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("HOME", folder.toString());
    environment.put("XDG_CACHE_HOME", root.resolve("cache").toString());
    environment.put("DBUS_SESSION_BUS_ADDRESS", "unix:path=" + root.resolve("no-bus"));
    environment.putAll(variables);
    return builder;
  }

  final CommandResult sh(String text) throws Exception {
    Path err = folder.resolve("err");
    Process process = script(text).redirectError(err.toFile()).start();
    process.getOutputStream().close();
    byte[] out = process.getInputStream().readAllBytes();
    return new CommandResult(process.waitFor(), out, new String(Files.readAllBytes(err), UTF_8));
  }
}
