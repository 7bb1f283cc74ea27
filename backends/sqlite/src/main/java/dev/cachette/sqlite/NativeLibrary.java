package dev.cachette.sqlite;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.file.NativeFolder;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.sqlite.SQLiteJDBCLoader;

/** SQLite's own code, which the driver unpacks to a temporary folder and loads from there. */
final class NativeLibrary {
  private static volatile boolean loaded;

  private NativeLibrary() {}

  static void load() {
    if (loaded) {
      return;
    }
    // On a thread of its own, since the driver waits for `uname` and swallows an interrupt there.
    CompletableFuture<Void> outcome = new CompletableFuture<>();
    Thread thread = new Thread(() -> load(outcome), "sqlite-loader");
    thread.setDaemon(true);
    thread.start();
    try {
      outcome.join();
      loaded = true;
    } catch (CompletionException e) {
      throw new BackendUnavailableException(
          "SQLite's native library did not load. " + NativeFolder.advice("org.sqlite.tmpdir"),
          e.getCause());
    }
  }

  private static void load(CompletableFuture<Void> outcome) {
    try {
      SQLiteJDBCLoader.initialize();
      outcome.complete(null);
    } catch (Exception | Error e) {
      outcome.completeExceptionally(e);
    }
  }
}
