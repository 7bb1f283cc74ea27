package dev.cachette.sqlite;

import dev.cachette.backend.Backend;
import dev.cachette.backend.ReadOnlyException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Duration;

/**
 * A SQLite file as a backend. Every commit is synced to the disk, deleted content is overwritten,
 * and the file and any folders made for it are owner-only. Nothing is made until a vault is.
 *
 * <p>The file must be on a local file system. On a read-only one it can be read, and writes throw
 * {@link ReadOnlyException}.
 */
public final class Sqlite implements Backend {
  private final Path file;

  private Sqlite(Path file) {
    this.file = file.toAbsolutePath();
  }

  /**
   * Uses the given file. An empty one holds no vault, and can take one.
   *
   * @throws IllegalArgumentException if the path is not the default file system's, or names a
   *     network share
   */
  public static Sqlite at(Path file) {
    if (!file.getFileSystem().equals(FileSystems.getDefault())) {
      throw new IllegalArgumentException(
          "SQLite needs a real file, and " + file.toUri() + " is not one. Copy it to a disk.");
    }
    if (file.toUri().getAuthority() != null) {
      throw new IllegalArgumentException(
          file + " is on a network share, where SQLite is not safe. Use a local disk.");
    }
    return new Sqlite(file);
  }

  /**
   * Uses {@code <app>/vault.db} in the user's data folder: {@code $XDG_DATA_HOME} or {@code
   * ~/.local/share}, {@code ~/Library/Application Support} on macOS, {@code %LOCALAPPDATA%} on
   * Windows.
   *
   * @throws IllegalArgumentException if the name could not be one folder's on every system
   */
  public static Sqlite forApp(String app) {
    return new Sqlite(
        DataFolder.of(
                app,
                System.getProperty("os.name"),
                System.getenv(),
                System.getProperty("user.home"))
            .resolve("vault.db"));
  }

  /** Returns the file's absolute path. */
  public Path file() {
    return file;
  }

  @Override
  public Session connect(Duration timeout) {
    return new SqliteSession(new SqlitePool(new DatabaseFile(file)), timeout);
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
