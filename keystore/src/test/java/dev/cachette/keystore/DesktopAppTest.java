package dev.cachette.keystore;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.KeyMissingException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PrivateKeyring;
import dev.cachette.sqlite.Sqlite;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An app in processes of its own, with a SQLite vault and a real GNOME Keyring. */
class DesktopAppTest {
  private static final String ENTRY = "Cachette vault key for mail";

  private PrivateKeyring keyring;

  /** Once told to, opens its vault and sets an item. Prints the vault's items, or its failure. */
  static final class App {
    private App() {}

    public static void main(String[] arguments) throws IOException {
      OsKeystore keystore = OsKeystore.forApp("mail").withTimeout(Duration.ofMinutes(1));
      keystore.check();
      System.out.println("ready");
      System.in.read();
      try (Vault vault = Vault.openOrCreate(Sqlite.forApp("mail"), keystore)) {
        vault.namespace("auth").set(Item.of(arguments[0], String.class), "abc");
        System.out.println(vault.namespace("auth").names());
      } catch (KeyMissingException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @BeforeEach
  void start() throws IOException {
    keyring = PrivateKeyring.start();
  }

  @AfterEach
  void stop() {
    if (keyring != null) {
      keyring.close();
    }
  }

  private String run(String item) {
    try (ChildProcess app = keyring.bus().java(App.class, item)) {
      return app.finish().get(1);
    }
  }

  private Vault open(KeySource source) {
    return Vault.open(
        Sqlite.at(Path.of(keyring.environment().get("XDG_DATA_HOME"), "mail", "vault.db")), source);
  }

  @Test
  void vault_reopensWithNoPassphrase_andOutlivesItsEntryThroughTheRecoveryKey() throws IOException {
    OsKeystore keystore = Keystores.on(keyring.bus(), "mail");
    RecoveryKey recovery = RecoveryKey.generate();
    assertEquals("[first]", run("first"));
    keyring.restart(true);
    assertEquals("[first, second]", run("second"));
    try (Vault vault = open(keystore)) {
      vault.keys().add(recovery);
    }

    keyring.deleteEntries();
    String failure = run("third");
    assertTrue(failure.startsWith("Key missing"), failure);
    assertEquals(List.of(), keyring.entries());

    try (Vault vault = open(recovery)) {
      assertEquals(Optional.of("abc"), vault.namespace("auth").get(Item.of("first", String.class)));
      vault.keys().add(keystore);
    }
    assertEquals("[first, fourth, second]", run("fourth"));
  }

  @Test
  void eightFirstRunsAtOnce_makeOneVaultWithEightItemsAndOneEntry() throws IOException {
    List<ChildProcess> apps = new ArrayList<>();
    try {
      IntStream.range(0, 8).forEach(n -> apps.add(keyring.bus().java(App.class, "item" + n)));
      apps.forEach(app -> assertEquals("ready", app.line()));
      apps.forEach(app -> app.tell("go"));
      apps.forEach(ChildProcess::finish);
    } finally {
      apps.forEach(ChildProcess::close);
    }

    try (Vault vault = open(Keystores.on(keyring.bus(), "mail"))) {
      assertEquals(8, vault.namespace("auth").names().size());
      assertEquals(1, vault.keys().slots().size());
    }
    assertEquals(List.of(ENTRY), keyring.entries());
  }
}
