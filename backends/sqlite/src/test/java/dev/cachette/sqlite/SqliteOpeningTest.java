package dev.cachette.sqlite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.crypto.Passphrase;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.FakeKeystore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opening makes nothing, and nothing that is already there is taken for a first run. */
class SqliteOpeningTest extends VaultOnDisk {
  /** Every way of opening fails so, and leaves every byte. */
  private String assertRefused(Class<? extends CachetteException> failure) throws IOException {
    Map<String, String> before = files();
    assertThrows(failure, () -> Vault.open(Sqlite.at(file), key));
    assertThrows(failure, () -> Vault.create(Sqlite.at(file), key));
    String message = assertThrows(failure, this::open).getMessage();
    assertTrue(before.equals(files()), "The files changed.");
    return message;
  }

  @Test
  void open_makesNoFileOrFolder() throws IOException {
    assertThrows(NoVaultException.class, () -> Vault.open(Sqlite.at(file), key));
    assertThrows(NoVaultException.class, () -> Vault.open(Sqlite.at(folder.resolve("a/b")), key));

    assertEquals(List.of(), names());
  }

  @Test
  void keySourceThatFails_leavesNoFile() throws IOException {
    FakeKeystore keystore = new FakeKeystore();
    keystore.goDown();

    assertThrows(KeystoreUnavailableException.class, () -> Vault.create(Sqlite.at(file), keystore));
    assertEquals(List.of(), names());
  }

  @Test
  void wrongPassphrase_leavesEveryByte() throws IOException {
    Vault.create(Sqlite.at(file), Passphrase.of("correct horse".toCharArray())).close();
    Map<String, String> before = files();

    assertThrows(
        WrongSecretException.class,
        () -> Vault.openOrCreate(Sqlite.at(file), Passphrase.of("wrong horse".toCharArray())));
    assertTrue(before.equals(files()));
  }

  @Test
  void emptyFile_holdsNoVault_andCanTakeOne() throws IOException {
    Files.createFile(file);

    assertThrows(NoVaultException.class, () -> Vault.open(Sqlite.at(file), key));
    assertEquals(Map.of("vault.db", ""), files());
    UUID id = create();
    try (Vault vault = open()) {
      assertEquals(id, vault.id());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 99, 100, 512, 4096, 8192, 16384})
  void truncatedFile_isDamaged(int length) throws IOException {
    create();
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), length));

    assertRefused(DamagedException.class);
  }

  @Test
  void fileOfAnotherKind_isDamaged() throws IOException {
    Files.writeString(file, "A letter that someone keeps.\n".repeat(500));

    assertContains("not a vault", assertRefused(DamagedException.class));
  }

  @ParameterizedTest
  @ValueSource(strings = {"CREATE TABLE records (id)", "PRAGMA application_id = 7"})
  void anotherProgramsDatabase_isLeftAlone(String statement) throws Exception {
    sql(statement);

    assertContains("not a vault", assertRefused(DamagedException.class));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DELETE FROM records WHERE id = zeroblob(32)",
        "UPDATE records SET bytes = zeroblob(500) WHERE id = zeroblob(32)",
        "UPDATE records SET id = hex(id)",
        "DROP TABLE records"
      })
  void lostHeader_isDamaged(String statement) throws Exception {
    create();
    sql(statement);
    Map<String, String> before = files();

    assertThrows(DamagedException.class, this::open);
    assertThrows(CachetteException.class, () -> Vault.create(Sqlite.at(file), key));
    assertTrue(before.equals(files()));
  }

  /** SQLite has no checksums, so a mangled index can make a full table look empty. */
  @ParameterizedTest
  @ValueSource(bytes = {0, -1})
  void overwrittenBytes_anywhere_neverPassForAFirstRun(byte filler) throws IOException {
    UUID id = create();
    byte[] sound = Files.readAllBytes(file);
    List<int[]> spans = new ArrayList<>();
    for (int page = 0; page < sound.length; page += 4096) {
      int header = page == 0 ? 100 : page;
      IntStream.range(header, header + 12).forEach(at -> spans.add(new int[] {at, at + 1}));
    }
    IntStream.range(0, 25).forEach(field -> spans.add(new int[] {4 * field, 4 * field + 4}));
    IntStream.range(0, sound.length / 512)
        .forEach(n -> spans.add(new int[] {512 * n, 512 * n + 512}));

    for (int[] span : spans) {
      byte[] bytes = sound.clone();
      Arrays.fill(bytes, span[0], span[1], filler);
      Path copy = Files.write(folder.resolve(span[0] + "-" + span[1] + ".db"), bytes);
      try (Vault vault = Vault.openOrCreate(Sqlite.at(copy), key)) {
        assertEquals(id, vault.id(), copy::toString);
      } catch (DamagedException | NewerFormatException e) {
        assertArrayEquals(bytes, Files.readAllBytes(copy), copy::toString);
      }
    }
  }

  @Test
  void indexThatHidesARecord_stopsVerifyCopyAndRotation_untilItIsRebuilt() throws Exception {
    Item<String> item = Item.of("hidden", String.class);
    try (Vault vault = Vault.create(Sqlite.at(file), key)) {
      vault.namespace("main").set(item, "kept");
    }
    byte[] bytes = Files.readAllBytes(file);
    int cellsOfTheIndex = 2 * 4096 + 4;
    assertEquals(2, bytes[cellsOfTheIndex]--);
    Files.write(file, bytes);

    try (Vault vault = Vault.open(Sqlite.at(file), key)) {
      assertEquals(0, vault.maintenance().countRecords());
      assertThrows(DamagedException.class, vault.maintenance()::verify);
      assertThrows(DamagedException.class, () -> vault.maintenance().copyTo(Backend.memory()));
      assertContains(
          "REINDEX", assertThrows(DamagedException.class, vault.keys()::rotate).getMessage());
    }
    sql("REINDEX");
    try (Vault vault = Vault.open(Sqlite.at(file), key)) {
      vault.keys().rotate();
      assertEquals(Optional.of("kept"), vault.namespace("main").get(item));
    }
  }

  @Test
  void recordWithAMangledVersion_canStillBeReplaced() throws Exception {
    try (Vault vault = Vault.create(Sqlite.at(file), key)) {
      Storage storage = vault.namespace("main");
      storage.set(TOKEN, "old");
      sql("UPDATE records SET version = x'01' WHERE id != zeroblob(32)");
      storage.set(TOKEN, "new");
      assertEquals(Optional.of("new"), storage.get(TOKEN));
    }
  }

  @Test
  void logWithoutItsFile_isDamaged() throws IOException {
    try (ChildProcess app = app()) {
      assertEquals("ok", ask(app, "set abc"));
      app.kill();
    }
    Files.delete(file);

    assertContains("-wal", assertRefused(DamagedException.class));
    Files.createFile(file);
    assertContains("-wal", assertRefused(DamagedException.class));
  }

  @Test
  void newerTableLayout_isRefused() throws Exception {
    create();
    sql("PRAGMA user_version = 2");

    assertContains("Upgrade", assertRefused(NewerFormatException.class));
  }

  @Test
  void upgradeByAnotherProcess_stopsWrites() throws Exception {
    try (Vault vault = open()) {
      auth(vault).set(TOKEN, "abc");
      sql("PRAGMA user_version = 2");

      assertThrows(NewerFormatException.class, () -> auth(vault).set(TOKEN, "def"));
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "An open file cannot be moved there.")
  void fileMovedWhileOpen_takesNoMoreWrites() throws IOException {
    try (Vault vault = open()) {
      Files.move(file, scratch.resolve("moved.db"));

      assertContains(
          "deleted or replaced",
          assertThrows(BackendUnavailableException.class, () -> auth(vault).set(TOKEN, "abc"))
              .getMessage());
      assertFalse(Files.exists(file));
    }
  }
}
