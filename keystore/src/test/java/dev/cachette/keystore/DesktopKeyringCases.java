package dev.cachette.keystore;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.fixtures.DesktopKeyring;
import dev.cachette.testkit.KeySourceContract;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** The contract and the prompts, on a real service with a display. */
@Tag("extended")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class DesktopKeyringCases {
  static final byte[] NO_HINT = {};
  DesktopKeyring keyring;
  OsKeystore keystore;

  abstract DesktopKeyring newKeyring();

  @BeforeAll
  final void start() {
    keyring = newKeyring();
    keystore = Keystores.on(keyring.bus(), "mail");
  }

  @AfterAll
  final void stop() {
    if (keyring != null) {
      keyring.close();
    }
  }

  static Binding newSlot() {
    return new Binding(UUID.randomUUID(), "0123456789abcdef");
  }

  @Nested
  final class Contract extends KeySourceContract {
    @Override
    protected KeySource newSource() {
      return keystore;
    }
  }

  @Test
  final void personHasThePromptTimeoutAndNotTheShorterOne() {
    Binding slot = newSlot();
    byte[] secret = keystore.enrol(slot).secret();
    keyring.lock();
    Duration shorter = Duration.ofSeconds(4);
    Future<byte[]> read =
        Await.inThread(() -> keystore.withTimeout(shorter).recover(slot, NO_HINT));
    keyring.desktop().await(keyring.prompt());
    Await.pause(shorter.plusSeconds(1));
    keyring.acceptPrompt();
    assertArrayEquals(secret, Await.result(read));
  }

  @Test
  final void cancelledPromptComesOnceHoweverManySlotsThereAre() {
    Backend backend = Backend.memory();
    Vault.create(backend, keystore, keystore, keystore).close();
    keyring.lock();
    Future<Vault> open = Await.inThread(() -> Vault.open(backend, keystore));
    keyring.cancelPrompt();
    assertTrue(
        assertThrows(KeystoreUnavailableException.class, () -> Await.result(open))
            .getMessage()
            .contains("dismissed"));
    assertEquals(List.of(), keyring.desktop().windows(keyring.prompt()));
    keyring.restart();
  }

  @Test
  final void unansweredPromptTimesOutAndIsNotMissing() {
    keyring.lock();
    assertTrue(
        assertThrows(
                KeystoreUnavailableException.class,
                () -> keystore.withPromptTimeout(Duration.ofSeconds(1)).recover(newSlot(), NO_HINT))
            .getMessage()
            .contains("prompt gave no answer"));
    keyring.restart();
    assertThrows(KeyMissingException.class, () -> keystore.recover(newSlot(), NO_HINT));
  }
}
