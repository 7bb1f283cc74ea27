package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.WrappedKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refreshers;
import dev.cachette.sqlite.Sqlite;
import dev.cachette.sync.Sync;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The stored forms that were added to format 1: a witness, a sealed value's subtype, a quota's
 * totals, sync, and a wrapped key.
 */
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

  @Test
  void quotaTotalsAreTrustedAndARestingLeaseExpires() throws IOException {
    ManualClock clock = new ManualClock(Instant.parse("2100-01-01T00:00:00Z"));
    FaultyBackend counted = FaultyBackend.over(Sqlite.at(FrozenFiles.thaw("totals.db", folder)));
    try (Vault vault = Vault.builder(counted).clock(clock).open(key)) {
      Storage limited = vault.namespace("main").withQuota(Quota.NONE.maxItems(601));
      long before = counted.calls();
      limited.set(TextItems.item("fits"), "v");
      assertEquals(3, counted.calls() - before, FrozenFiles.NEVER_REGENERATED);
      assertThrows(
          LimitExceededException.class, () -> limited.set(TextItems.item("does not"), "v"));

      Refreshers<String> tokens =
          Refreshers.of(vault.namespace("tokens"), String.class, (name, previous) -> Loaded.none());
      assertThrows(RefreshFailedException.class, () -> tokens.get("failed"));
      clock.advance(Duration.ofHours(3));
      vault.maintenance().purge();
      assertEquals(602, vault.maintenance().countRecords());
    }
  }

  /**
   * The device has an edit and a removal to send, and the remote an edit for it. Both hold a
   * conflict.
   */
  @Test
  void syncGoesOnWhereItStopped() throws IOException {
    Backend remote = Backend.file(FrozenFiles.thaw("sync-remote.vault", folder));
    try (Vault device =
            Vault.open(Backend.file(FrozenFiles.thaw("sync-device.vault", folder)), key);
        Vault joining = Vault.inMemory()) {
      for (Vault vault : List.of(device, joining)) {
        Sync sync =
            Sync.builder(vault, () -> Vault.open(remote, key))
                .include(vault.bucket("settings"))
                .include(vault.namespace("logins"))
                .manual()
                .start();
        assertEquals(
            vault.equals(device) ? 2 : 0, sync.status().pending(), FrozenFiles.NEVER_REGENERATED);
        sync.now();
        assertEquals(Map.of("theme", "light", "size", "9"), TextItems.in(vault.bucket("settings")));
        assertEquals(Map.of("edited", "2"), TextItems.in(vault.namespace("logins")));
        assertEquals(
            List.of("dark"),
            sync.conflicts().stream()
                .map(conflict -> conflict.value(TextItems.item("theme")))
                .toList());
      }
    }
  }

  /**
   * The stand-in for a key service masks the secret with the SHA-256 of the context, which pins
   * that too.
   */
  @Test
  void wrappedKeyOpens() throws IOException {
    WrappedKey.Operation mask =
        (input, context) -> {
          byte[] masked = MessageDigest.getInstance("SHA-256").digest(context);
          IntStream.range(0, masked.length).forEach(i -> masked[i] ^= input[i]);
          return masked;
        };
    try (Vault vault =
        Vault.open(
            Backend.file(FrozenFiles.thaw("sync-remote.vault", folder)),
            WrappedKey.of("masked", mask, mask))) {
      assertEquals(List.of(), vault.maintenance().verify().damaged());
    }
  }
}
