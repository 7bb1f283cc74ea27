package dev.cachette.keystore;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.fixtures.DesktopKeyring;
import dev.cachette.fixtures.KWallet;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class KWalletTest extends DesktopKeyringCases {
  @Override
  DesktopKeyring newKeyring() {
    return new KWallet();
  }

  /** About one session in 128 has a key with a leading zero. */
  @Test
  void fifteenHundredReadsAllSucceed() {
    Binding slot = newSlot();
    byte[] secret = keystore.enrol(slot).secret();
    for (int n = 0; n < 1500; n++) {
      assertArrayEquals(secret, keystore.recover(slot, NO_HINT));
    }
  }

  @Test
  void keyIsOnTheDiskBeforeTheVaultReliesOnIt() {
    Backend backend = Backend.memory();
    UUID id;
    try (Vault vault = Vault.create(backend, keystore)) {
      id = vault.id();
    }
    keyring.restart();
    try (Vault vault = Vault.open(backend, keystore)) {
      assertEquals(id, vault.id());
    }
  }
}
