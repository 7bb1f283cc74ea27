package dev.cachette.sqlite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.fixtures.ChildProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the files hold, and who can read them. */
class AtRestTest extends VaultOnDisk {
  private static final String VALUE = "hunter2-and-more";

  private boolean onDisk(byte[] bytes) throws IOException {
    String needle = new String(bytes, ISO_8859_1);
    return files().values().stream().anyMatch(content -> content.contains(needle));
  }

  /** The end of the one item's envelope, which is short enough to lie within a page. */
  private byte[] sealedItem() throws SQLException {
    return HexFormat.of()
        .parseHex(sql("SELECT hex(substr(bytes, -32)) FROM records WHERE id != zeroblob(32)"));
  }

  private void assertNoPlaintext() throws IOException {
    for (String word : List.of("mailboxes", "accounts", TOKEN.name(), VALUE)) {
      assertFalse(onDisk(word.getBytes(UTF_8)) || onDisk(word.getBytes(UTF_16LE)), word);
    }
    assertTrue(onDisk("CREATE TABLE".getBytes(UTF_8)), "The search finds what is there.");
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Its locks keep a reader out of the files.")
  void noNameOrValue_isInAnyFile_openOrClosed() throws IOException {
    try (Vault vault = open()) {
      vault.namespace("mailboxes").set(TOKEN, VALUE);
      vault.bucket("accounts").set(TOKEN, VALUE);

      assertEquals(List.of("vault.db", "vault.db-shm", "vault.db-wal"), names());
      assertNoPlaintext();
    }
    assertEquals(List.of("vault.db"), names());
    assertNoPlaintext();
  }

  @Test
  void removedRecord_isOverwritten() throws Exception {
    create();
    byte[] sealed = sealedItem();
    assertTrue(onDisk(sealed));

    try (Vault vault = open()) {
      auth(vault).remove(TOKEN);
    }
    assertFalse(onDisk(sealed));
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Its locks keep a reader out of the files.")
  void rotation_leavesNoOldRecordInAnyFile_evenWhileOpen() throws Exception {
    try (Vault vault = open()) {
      auth(vault).set(TOKEN, VALUE);
      byte[] sealed = sealedItem();
      vault.keys().rotate();

      assertFalse(onDisk(sealed));
    }
  }

  @Test
  void emptyingTheLog_tellsWhenAReaderHoldsItUp() throws Exception {
    create();
    try (SqliteConnection link = new SqliteConnection(new DatabaseFile(file));
        SqliteConnection reader = new SqliteConnection(new DatabaseFile(file))) {
      reader.run("BEGIN", "SELECT count(*) FROM records");
      link.run("DELETE FROM changes");

      assertFalse(link.tryEmptyLog());
      reader.run("COMMIT");
      assertTrue(link.tryEmptyLog());
      assertEquals(0, Files.size(folder.resolve("vault.db-wal")));
    }
  }

  @ParameterizedTest
  @CsvSource({"journal_mode, wal", "synchronous, 2", "fullfsync, 1", "secure_delete, 1"})
  void everyConnection_hasTheSetting(String pragma, String expected) throws SQLException {
    create();

    try (SqliteConnection link = new SqliteConnection(new DatabaseFile(file));
        ResultSet row = link.prepare("PRAGMA " + pragma).executeQuery()) {
      assertTrue(row.next());
      assertEquals(expected, row.getString(1));
    }
  }

  @Test
  void backupMadeBySqlite_opens_andGetsItsLogBackOnTheFirstWrite() throws SQLException {
    create();
    Path backup = folder.resolve("backup.db");
    sql("VACUUM INTO '" + backup + "'");
    file = backup;
    assertEquals("delete", sql("PRAGMA journal_mode"));

    try (Vault vault = open()) {
      assertEquals(Optional.of("abc"), auth(vault).get(TOKEN));
      auth(vault).set(TOKEN, "def");
    }
    assertEquals("wal", sql("PRAGMA journal_mode"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"000", "177"})
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It has no umask.")
  void anyUmask_givesOwnerOnlyFilesAndFolders(String umask) throws IOException {
    file = folder.resolve("a/b/vault.db");

    try (ChildProcess app = app("sh", "-c", "umask " + umask + " && exec \"$@\"", "sh")) {
      assertEquals("ok", ask(app, "set abc"));
      assertEquals(List.of("rwx------", "rwx------"), permissions("a", "a/b"));
      assertEquals(
          List.of("rw-------", "rw-------", "rw-------"),
          permissions("a/b/vault.db", "a/b/vault.db-wal", "a/b/vault.db-shm"));
      app.finish();
    }
  }

  private List<String> permissions(String... paths) throws IOException {
    List<String> found = new ArrayList<>();
    for (String path : paths) {
      found.add(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.resolve(path))));
    }
    return found;
  }
}
