package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.cli.access.LazyKeystore;
import dev.cachette.cli.command.Dispatcher;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.TextOutput;
import dev.cachette.cli.startup.JvmSettings;
import dev.cachette.cli.startup.Preloading;
import dev.cachette.cli.startup.SqliteLibrary;
import dev.cachette.sqlite.Sqlite;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Fills the launcher's cache: it unpacks SQLite's library, and runs the common commands so that the
 * JVM can archive their classes. It uses a throwaway vault and sees no secret of the user's.
 */
public final class Training {
  private Training() {}

  /** Takes the cache's folder. */
  public static void main(String[] arguments) throws IOException {
    JvmSettings.apply();
    Path cache = Path.of(arguments[0]);
    SqliteLibrary.unpack(cache);
    Preloading.start(true);
    Shell.ofProcess();
    Sqlite.forApp("cachette");
    LazyKeystore.SYSTEM.source();
    String vault = cache.resolve("training/vault").toString();
    String key = cache.resolve("training/key").toString();
    TextOutput nowhere = new TextOutput(OutputStream.nullOutputStream(), false);
    for (List<String> command :
        List.of(
            List.of("import", "-", "--format", "env"),
            List.of("slot", "add", "key-file", key),
            List.of("set", "B", "--key-file", key),
            List.of("get", "A", "--key-file", key),
            List.of("list", "--key-file", key),
            List.of("export", "--key-file", key),
            List.of("rm", "B", "--key-file", key))) {
      Shell shell =
          new Shell(
              Map.of("CACHETTE_VAULT", vault, "CACHETTE_PASSPHRASE", "training"),
              new ByteArrayInputStream("A=1\n".getBytes(UTF_8)),
              false,
              nowhere,
              nowhere,
              Optional::empty);
      new Dispatcher(shell, LazyKeystore.SYSTEM).run(command);
    }
  }
}
