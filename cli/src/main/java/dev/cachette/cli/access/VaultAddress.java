package dev.cachette.cli.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.backend.Backend;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.startup.SqliteLibrary;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.file.TextDecoder;
import dev.cachette.sqlite.Sqlite;

/** Turns what a person calls a vault into a backend. No message quotes a URL. */
public final class VaultAddress {
  private static final int LIMIT = 8192;

  private VaultAddress() {}

  public static Backend parse(String address) {
    Backend backend;
    try {
      backend = Backend.at(address);
    } catch (IllegalArgumentException e) {
      throw refusal(e);
    }
    if (address.matches("(?is)file:[^/].*")) {
      NativeText.path(address.substring("file:".length()));
    }
    if (backend instanceof Sqlite) {
      // Refuses a relative path if Java does not have the working folder's name exactly.
      NativeText.path(address);
      SqliteLibrary.load();
    }
    return backend;
  }

  /** Returns the vault in the user's data folder. */
  static Backend usual(Shell shell) {
    // Reading them checks that Java has them exactly.
    shell.variable("HOME");
    shell.variable("XDG_DATA_HOME");
    SqliteLibrary.load();
    return Sqlite.forApp("cachette");
  }

  /** Returns the source of a key that a service holds. */
  public static KeySource key(String uri) {
    try {
      return KeySource.at(uri);
    } catch (IllegalArgumentException e) {
      throw refusal(e);
    }
  }

  private static CommandFailure refusal(IllegalArgumentException e) {
    return CommandFailure.badInput(
        String.valueOf(e.getMessage())
            .replace(
                "Add it to the dependencies.", "Set CACHETTE_PLUGINS to a folder with its jars."));
  }

  /** Takes a dash for an address on standard input, which keeps a password out of the arguments. */
  public static Backend parseOrRead(String address, Shell shell) {
    return parse(address.equals("-") ? piped(shell) : address);
  }

  private static String piped(Shell shell) {
    byte[] bytes = shell.read(LIMIT);
    String text =
        new String(TextDecoder.decode(bytes, UTF_8, "Standard input", "Give it as UTF-8.")).strip();
    if (bytes.length > LIMIT || text.lines().count() > 1) {
      throw CommandFailure.badInput("Standard input should hold the destination, on one line.");
    }
    return text;
  }
}
