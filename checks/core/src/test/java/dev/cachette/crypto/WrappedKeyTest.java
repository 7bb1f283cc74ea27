package dev.cachette.crypto;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.RegistryConfiguration;
import com.google.crypto.tink.aead.AeadConfig;
import com.google.crypto.tink.aead.PredefinedAeadParameters;
import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.testkit.KeySourceContract;
import java.security.GeneralSecurityException;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrappedKeyTest extends KeySourceContract {
  private final Aead aead;
  private final AtomicInteger calls = new AtomicInteger();

  WrappedKeyTest() throws GeneralSecurityException {
    AeadConfig.register();
    aead =
        KeysetHandle.newBuilder()
            .addEntry(
                KeysetHandle.generateEntryFromParameters(PredefinedAeadParameters.AES256_GCM)
                    .withRandomId()
                    .makePrimary())
            .build()
            .getPrimitive(RegistryConfiguration.get(), Aead.class);
  }

  @Override
  protected KeySource newSource() {
    return WrappedKey.of(
        "tink",
        aead::encrypt,
        (wrapped, context) -> {
          calls.incrementAndGet();
          return aead.decrypt(wrapped, context);
        });
  }

  @Test
  void openMakesOneCallAndItsWorkNone() {
    Backend backend = Backend.memory();
    Vault.create(backend, newSource()).close();
    calls.set(0);
    try (Vault vault = Vault.open(backend, newSource())) {
      vault.namespace("a").set(Item.of("b", String.class), "c");
      vault.keys().rotate();
      assertEquals(Set.of("b"), vault.namespace("a").names());
    }
    assertEquals(1, calls.get());
  }

  @Test
  void hintOfAnotherSlotIsRefused() {
    KeySource.Binding slot = new KeySource.Binding(UUID.randomUUID(), "0123456789abcdef");
    byte[] hint = newSource().enrol(slot).hint();
    assertThrows(
        KeystoreUnavailableException.class,
        () -> newSource().recover(new KeySource.Binding(UUID.randomUUID(), slot.slotId()), hint));
  }

  @ParameterizedTest
  @CsvSource({
    "aws-kms://hunter2, cachette-aws",
    "HCVAULT://hunter2, cachette-hashicorp",
    "pkcs11:pin-value=hunter2, cachette-pkcs11",
    "hunter2, starts with"
  })
  void uriThatNobodyTakesIsExplainedAndNotQuoted(String uri, String words) {
    String message =
        assertThrows(IllegalArgumentException.class, () -> KeySource.at(uri)).getMessage();
    assertTrue(message.contains(words) && !message.contains("hunter2"), message);
  }
}
