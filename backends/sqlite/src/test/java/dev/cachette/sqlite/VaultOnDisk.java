package dev.cachette.sqlite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.fixtures.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A folder for a vault, with its key file elsewhere, and ways to look at it from outside. */
abstract class VaultOnDisk {
  static final Item<String> TOKEN = Item.of("access-token", String.class);
  static final Item<Integer> COUNT = Item.of("count", Integer.class);

  @TempDir Path scratch;
  Path folder;
  Path file;
  Path keyFile;
  KeySource key;

  @BeforeEach
  void makeKey() throws IOException {
    folder = Files.createDirectory(scratch.resolve("vault"));
    file = folder.resolve("vault.db");
    keyFile = scratch.resolve("key");
    key = KeyFile.generate(keyFile);
  }

  Vault open() {
    return Vault.openOrCreate(Sqlite.at(file), key);
  }

  /** Leaves a closed vault whose token is "abc". */
  UUID create() {
    try (Vault vault = Vault.create(Sqlite.at(file), key)) {
      auth(vault).set(TOKEN, "abc");
      return vault.id();
    }
  }

  static Storage auth(Vault vault) {
    return vault.namespace("auth");
  }

  /**
   * Starts an {@link SqliteApp} on the vault, under a command such as {@code setpriv} if one is
   * given.
   */
  ChildProcess app(String... launcher) {
    return app(List.of(launcher), List.of());
  }

  ChildProcess app(List<String> launcher, List<String> options) {
    List<String> command = new ArrayList<>(launcher);
    command.addAll(ChildProcess.command(options, SqliteApp.class, file, keyFile));
    return ChildProcess.start(new ProcessBuilder(command));
  }

  static String ask(ChildProcess app, String command) {
    app.tell(command);
    return app.line();
  }

  Connection connect() throws SQLException {
    return DriverManager.getConnection("jdbc:sqlite:" + file);
  }

  /** Runs a statement as another program would, and returns its first value, if any. */
  String sql(String text) throws SQLException {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      if (!statement.execute(text)) {
        return "";
      }
      try (ResultSet row = statement.getResultSet()) {
        return row.next() ? row.getString(1) : "";
      }
    }
  }

  /** The files in the vault's folder, a character for each byte. Reading drops this JVM's locks. */
  Map<String, String> files() throws IOException {
    Map<String, String> contents = new TreeMap<>();
    for (String name : names()) {
      contents.put(name, Files.readString(folder.resolve(name), ISO_8859_1));
    }
    return contents;
  }

  List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(path -> path.getFileName().toString()).sorted().toList();
    }
  }

  static void assertContains(String words, String text) {
    assertTrue(text.contains(words), text);
  }
}
