package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.DamagedException;
import dev.cachette.sqlite.Sqlite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stored forms that were added to format 1: a witness, and the subtype of a sealed value. */
class FrozenAdditionsTest {
  sealed interface Login {}

  record Password(String user) implements Login {}

  record Bearer(String token, Login fallback) implements Login {}

  @TempDir Path folder;
  private VaultBuilder witnessed;
  private KeySource key;

  @BeforeEach
  void thaw() throws IOException {
    key = KeyFile.at(FrozenFiles.thaw("key-file.txt", folder));
    witnessed =
        Vault.builder(Sqlite.at(FrozenFiles.thaw("values.db", folder)))
            .witness(FrozenFiles.thaw("values.witness", folder));
  }

  @Test
  void sealedValueReadsBack() {
    try (Vault vault = witnessed.open(key)) {
      assertEquals(
          Optional.of(new Bearer("abc", new Password("ann"))),
          vault.namespace("auth").get(Item.of("login", Login.class)),
          FrozenFiles.NEVER_REGENERATED);
    }
  }

  @Test
  void witnessMovesOnAndRefusesTheHeaderThatItHadSeenBefore() throws IOException {
    String frozen = Files.readString(folder.resolve("values.witness"));
    try (Vault vault = witnessed.open(key)) {
      assertEquals(frozen, Files.readString(folder.resolve("values.witness")));
      vault.keys().rotate();
    }
    FrozenFiles.thaw("values.db", folder);
    assertThrows(DamagedException.class, () -> witnessed.open(key));
  }

  @Test
  void witnessRefusesAnotherVault() throws IOException {
    Files.move(
        FrozenFiles.thaw("sqlite.db", folder),
        folder.resolve("values.db"),
        StandardCopyOption.REPLACE_EXISTING);
    assertThrows(DamagedException.class, () -> witnessed.open(key));
  }
}
