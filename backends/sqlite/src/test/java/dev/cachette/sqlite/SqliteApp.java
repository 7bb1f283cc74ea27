package dev.cachette.sqlite;

import static dev.cachette.sqlite.VaultOnDisk.COUNT;
import static dev.cachette.sqlite.VaultOnDisk.TOKEN;
import static dev.cachette.sqlite.VaultOnDisk.auth;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.error.CachetteException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;

/**
 * Another process. It answers each line of input with "ok", a value or a failure, opens its vault
 * on first use, and returns from {@code main} without closing it.
 */
final class SqliteApp {
  private final Sqlite backend;
  private final KeyFile key;
  private Vault vault;

  private SqliteApp(Sqlite backend, KeyFile key) {
    this.backend = backend;
    this.key = key;
  }

  public static void main(String[] arguments) {
    SqliteApp app =
        new SqliteApp(Sqlite.at(Path.of(arguments[0])), KeyFile.at(Path.of(arguments[1])));
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .map(line -> app.answer(line.split(" ", -1)))
        .forEach(System.out::println);
  }

  private String answer(String[] words) {
    try {
      switch (words[0]) {
        case "open" -> vault();
        case "get" -> {
          return auth(vault()).get(TOKEN).orElse("absent");
        }
        case "set" -> auth(vault()).set(TOKEN, words[1]);
        case "watch" -> auth(vault()).watch(TOKEN, change -> {});
        case "count" -> count(words[1].equals("bucket") ? vault().bucket("auth") : auth(vault()));
        case "open-interrupted" -> {
          return openInterrupted();
        }
        case "look-for-locks" -> {
          return lookForLocks();
        }
        case "close" -> {
          vault().close();
          vault = null;
        }
        default -> throw new IllegalArgumentException(words[0]);
      }
      return "ok";
    } catch (CachetteException e) {
      return e.getClass().getSimpleName() + ": " + e.getMessage();
    }
  }

  private Vault vault() {
    if (vault == null) {
      vault = Vault.openOrCreate(backend, key);
    }
    return vault;
  }

  private static void count(Storage storage) {
    for (int i = 0; i < 250; i++) {
      storage.withTimeout(Duration.ofMinutes(2)).update(COUNT, n -> n.orElse(0) + 1);
    }
  }

  private String lookForLocks() {
    try (FileChannel file = FileChannel.open(backend.file(), StandardOpenOption.WRITE)) {
      return file.tryLock() == null ? "locked" : "free";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String openInterrupted() {
    Thread.currentThread().interrupt();
    String outcome = answer(new String[] {"open"});
    return Thread.interrupted() ? outcome : "The flag was lost.";
  }
}
