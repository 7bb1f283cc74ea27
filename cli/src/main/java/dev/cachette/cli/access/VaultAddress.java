package dev.cachette.cli.access;

import dev.cachette.backend.Backend;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.startup.SqliteLibrary;
import dev.cachette.sqlite.Sqlite;

/** Turns what a person calls a vault into a backend. No message quotes a URL. */
public final class VaultAddress {
  private VaultAddress() {}

  public static Backend parse(String address) {
    Backend backend;
    try {
      backend = Backend.at(address);
    } catch (IllegalArgumentException e) {
      throw CommandFailure.badInput(String.valueOf(e.getMessage()));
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
}
