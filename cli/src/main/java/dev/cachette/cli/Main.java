package dev.cachette.cli;

import dev.cachette.cli.access.LazyKeystore;
import dev.cachette.cli.access.VaultOptions;
import dev.cachette.cli.command.Dispatcher;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.startup.JvmSettings;
import dev.cachette.cli.startup.Preloading;
import java.util.List;

/** Runs one command on this process's streams. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    JvmSettings.apply();
    List<String> words = List.of(arguments);
    Preloading.start(
        words.contains("--passphrase-file")
            || (System.getenv(VaultOptions.PASSPHRASE_VARIABLE) != null
                && !words.contains("--key-file")));
    Shell shell = Shell.ofProcess();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> shell.report(failure));
    System.exit(new Dispatcher(shell, LazyKeystore.SYSTEM).run(words));
  }
}
