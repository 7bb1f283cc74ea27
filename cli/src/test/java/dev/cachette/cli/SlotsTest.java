package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.crypto.Argon2Cost;
import dev.cachette.testkit.FakeKeystore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SlotsTest extends CommandCase {
  @BeforeEach
  void storeAnItem() {
    pipe("1", "set", "a").ok();
  }

  private Slot slot(int index) {
    try (Vault opened = library()) {
      return opened.keys().slots().get(index);
    }
  }

  @Test
  void aRecoveryKeyOpensFromAFileOrAPrompt() throws IOException {
    String printed = run("slot", "add", "recovery").ok();
    assertEquals("1", bare("get", "a", "--recovery-file", file("saved", printed)).ok());
    person = new ScriptedUser(printed.toLowerCase(Locale.ROOT).replace('-', ' '));
    assertEquals("1", bare("get", "a", "--recovery-file", "-").ok());
    assertEquals("", run("slot", "add", "recovery", folder.resolve("second")).ok());
    assertEquals("1", bare("get", "a", "--recovery-file", folder.resolve("second")).ok());
  }

  @Test
  void aRecoveryKeyThatCannotBeWrittenMakesNoSlot() {
    assertEquals(
        1,
        execute(
            InputStream.nullInputStream(),
            fullDisk(),
            OutputStream.nullOutputStream(),
            "slot",
            "add",
            "recovery",
            "--key-file",
            key));
    run("slot", "add", "recovery", key).fails(2, "exists");
    assertEquals(1, run("slot", "list").ok().lines().count());
  }

  @Test
  void aRemovedSlotNoLongerOpens() {
    Path second = folder.resolve("second.key");
    run("slot", "remove", slot(0).id()).fails(2, "last");
    run("slot", "add", "key-file").fails(2, "FILE");
    run("slot", "add", "key-file", second).fails(0, "Wrote a new key");
    assertTrue(
        run("slot", "list")
            .ok()
            .matches(slot(0).id() + "  key-file .* \\*\n" + slot(1).id() + "  key-file .*Z\n"));
    assertTrue(
        run("slot", "list", "--json")
            .ok()
            .startsWith("[{\"id\":\"" + slot(0).id() + "\",\"kind\":\"key-file\","));
    run("slot", "remove", slot(0).id()).ok();
    run("get", "a").fails(4);
    assertEquals("1", bare("get", "a", "--key-file", second).ok());
  }

  @Test
  void aKeystoreEntryIsDeletedOnlyOnRequest() {
    FakeKeystore fake = new FakeKeystore();
    keystore = fake;
    run("slot", "add", "keystore").ok();
    run("slot", "add", "keystore").ok();
    run("slot", "remove", slot(1).id()).ok();
    assertEquals(2, fake.entryCount());
    run("slot", "remove", slot(1).id(), "--delete-keystore-entry").ok();
    assertEquals(1, fake.entryCount());
  }

  @Test
  void passwdRevokesTheOldPassphraseAndKeepsARaisedCost() throws IOException {
    Path old = file("old", "old");
    Path changed = file("new", "new");
    run("passwd").fails(2, "no passphrase");
    run("slot", "add", "passphrase").fails(2, "--new-passphrase-file");
    run("slot", "add", "passphrase", "--new-passphrase-file", old).ok();
    run("passwd", "--new-passphrase-file", old, "--memory", "8").fails(2, "at least 64 MiB");
    run("passwd", "--new-passphrase-file", old, "--memory", "9999999").fails(2, "2 GiB");
    run("passwd", "--new-passphrase-file", old, "--memory", "65").fails(0, "65 MiB x 3");
    bare("--new-passphrase-file", changed, "--passphrase-file", old, "passwd").ok();
    assertEquals(new Argon2Cost(65 * 1024, 3, 4), slot(1).cost());
    bare("get", "a", "--passphrase-file", old).fails(4);
    assertEquals("1", bare("get", "a", "--passphrase-file", changed).ok());
  }

  @Test
  void passwdCalibratesAndAsksWhichOfSeveral() throws IOException {
    Path text = file("text", "text");
    run("slot", "add", "passphrase", "--new-passphrase-file", text, "--passes", "4").ok();
    run("slot", "add", "passphrase", "--new-passphrase-file", text).ok();
    run("passwd", "--new-passphrase-file", text).fails(2, "--slot");
    run("passwd", "--new-passphrase-file", text, "--slot", slot(1).id(), "--time", "1ms").ok();
    assertEquals(
        List.of(Argon2Cost.DEFAULT, Argon2Cost.DEFAULT), List.of(slot(1).cost(), slot(2).cost()));
  }

  @Test
  void replaceAllLeavesOnlyTheNewSecrets() throws IOException {
    Path next = folder.resolve("next.key");
    Path recovery = folder.resolve("recovery.txt");
    Path passphrase = file("passphrase", "a new one");
    run("slot", "replace-all").fails(2, "at least one");
    run("slot", "replace-all", "--new-key-file", key).fails(2, "new key file");
    person = new ScriptedUser("no");
    run("slot", "replace-all", "--new-key-file", next).fails(1, "Nothing was changed");
    assertFalse(Files.exists(next));

    run(
            "slot",
            "replace-all",
            "--yes",
            "--new-key-file",
            next,
            "--new-recovery-file",
            recovery,
            "--new-passphrase-file",
            passphrase)
        .fails(0, "now opens only by");
    run("get", "a").fails(4);
    assertEquals("1", bare("get", "a", "--key-file", next).ok());
    assertEquals("1", bare("get", "a", "--recovery-file", recovery).ok());
    assertEquals("1", bare("get", "a", "--passphrase-file", passphrase).ok());
  }

  @Test
  void rotateChangesTheEpochAndNoValue() {
    run("rotate").fails(0, "epoch 2");
    assertEquals("1", run("get", "a").ok());
  }
}
