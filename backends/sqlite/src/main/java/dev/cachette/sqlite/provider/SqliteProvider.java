package dev.cachette.sqlite.provider;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendProvider;
import dev.cachette.sqlite.Sqlite;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Set;

/** Takes plain paths. */
public final class SqliteProvider implements BackendProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("");
  }

  @Override
  public Backend at(String address) {
    try {
      return Sqlite.at(Path.of(address));
    } catch (InvalidPathException quotesItsInput) {
      throw new IllegalArgumentException(
          "A path cannot be used on this system: " + quotesItsInput.getReason() + ".");
    }
  }
}
