package dev.cachette.cli;

import dev.cachette.cli.access.LazyKeystore;
import dev.cachette.cli.access.VaultOptions;
import dev.cachette.cli.command.Dispatcher;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.WindowsArguments;
import dev.cachette.cli.startup.JvmSettings;
import dev.cachette.cli.startup.Preloading;
import dev.cachette.crypto.file.NativeFolder;
import java.util.List;

/** Runs one command on this process's streams. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    JvmSettings.apply();
    List<String> words = List.of(arguments);
    if (Shell.isWindows()) {
      try {
        words = WindowsArguments.of(Main.class, words);
      } catch (LinkageError e) {
        System.err.println(
            "cachette: JNA's native library did not load. "
                + NativeFolder.advice("jna.tmpdir")
                + " CACHETTE_JAVA_OPTS takes that option.");
        System.exit(Exit.OTHER);
      }
    }
    Preloading.start(
        words.contains("--passphrase-file")
            || (System.getenv(VaultOptions.PASSPHRASE_VARIABLE) != null
                && !words.contains("--key-file")));
    Shell shell = Shell.ofProcess();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> shell.report(failure));
    System.exit(new Dispatcher(shell, LazyKeystore.SYSTEM).run(words));
  }
}
