package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;
import static dev.cachette.crypto.Fixtures.VAULT;
import static dev.cachette.crypto.Fixtures.utf8;
import static dev.cachette.crypto.keyring.Headers.*;
import static dev.cachette.crypto.keyring.Headers.enrol;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.argon2.Argon2id;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class NewSlotTest {
  private static FakeSource readingBack(Supplier<byte[]> answer) {
    return new FakeSource("store") {
      @Override
      public byte[] recover(Binding slot, byte[] hint) {
        return answer.get();
      }
    };
  }

  private static FakeSource giving(byte[] secret, int hintLength) {
    return new FakeSource("store") {
      @Override
      public Enrolment enrol(Binding slot) {
        return new Enrolment(secret, new byte[hintLength]);
      }

      @Override
      public boolean secretPerSlot() {
        return false;
      }
    };
  }

  @Test
  void aSourceThatForgetsChangesOrWithholdsTheSecretIsUnavailableAndLeftClean() {
    for (FakeSource source :
        List.of(
            readingBack(
                () -> {
                  throw new KeyMissingException("x");
                }),
            readingBack(
                () -> {
                  throw new KeystoreUnavailableException("x");
                }),
            readingBack(() -> filled(32, 1)))) {
      assertThrows(KeystoreUnavailableException.class, () -> enrol(source));
      assertEquals(Map.of(), source.entries);
      assertWiped(source.handedOut.get(0));
    }
  }

  @Test
  void aSourceThatHandsOutOneArrayTwiceGetsNoSlotOfZeros() {
    byte[] only = filled(32, 1);
    FakeSource source =
        new FakeSource("store") {
          @Override
          public Enrolment enrol(Binding slot) {
            return new Enrolment(only, new byte[0]);
          }

          @Override
          public byte[] recover(Binding slot, byte[] hint) {
            return only;
          }
        };
    assertFails(InvalidValueException.class, "zeros", () -> enrol(source));
  }

  @Test
  void aBadKindSecretOrHintIsRefusedAndTheLargestHintKept() {
    for (String kind : List.of("", "Upper", "a b", "a".repeat(65))) {
      assertThrows(IllegalArgumentException.class, () -> enrol(new FakeSource(kind)));
    }
    assertThrows(IllegalArgumentException.class, () -> enrol(giving(new byte[0], 0)));
    assertThrows(IllegalArgumentException.class, () -> enrol(giving(filled(1, 1), 65536)));
    assertEquals(
        65535,
        Keyring.peek(first(enrol(giving(filled(1, 1), 65535)))).slots().get(0).hint().length);
  }

  @Test
  void aPassphraseIsStretchedAtTheCostThatItAsksFor() {
    SlotEntry entry = enrol(Passphrase.of("pw".toCharArray())).entry();
    KeySource.Binding slot = new KeySource.Binding(VAULT, entry.id());
    assertEquals(new Argon2Cost(65536, 3, 4), entry.cost());
    assertTrue(SlotKeys.derive(utf8("pw"), slot, entry.salt(), entry.cost()).fit(entry));
    assertFalse(SlotKeys.derive(utf8("pw"), slot, entry.salt(), Argon2Cost.MINIMUM).fit(entry));
  }

  @Test
  void oneSecretGivesUnrelatedSlots() {
    RecoveryKey key = RecoveryKey.generate();
    SlotEntry one = enrol(key).entry();
    SlotEntry two = enrol(key).entry();
    assertNotEquals(one.id(), two.id());
    assertFalse(Arrays.equals(one.salt(), two.salt()));
    assertFalse(Arrays.equals(one.check(), two.check()));
  }

  @Test
  void slotKeysAreThreePartsOfOneDerivationBoundToVaultAndSlot() {
    byte[] seed = Argon2id.derive(utf8("secret"), filled(16, 1), 32, 2, 3);
    byte[] info =
        new WireWriter().label("cachette/1 slot").id(VAULT).bytes(hex(SLOT.slotId())).finish();
    SlotKeys keys = SlotKeys.derive(utf8("secret"), SLOT, filled(16, 1), new Argon2Cost(32, 2, 3));
    assertArrayEquals(
        Hkdf.derive(seed, new byte[0], info, 96),
        new WireWriter().bytes(keys.check()).bytes(keys.keyPairSeed()).bytes(keys.psk()).finish());
  }

  @Test
  void closingWipesTheKeysAndOnlyDiscardingDeletesTheEntry() {
    FakeSource source = new FakeSource("store");
    NewSlot slot = enrol(source);
    assertWipes(slot::close, slot.keys().psk(), slot.keys().keyPairSeed());
    assertEquals(Set.of(id(slot)), source.entries.keySet());
    slot.discard();
    assertEquals(Map.of(), source.entries);
  }

  @Test
  void aFailedDiscardDoesNotHideWhyEnrolmentFailed() {
    FakeSource source =
        new FakeSource("store") {
          @Override
          public byte[] recover(Binding slot, byte[] hint) {
            return new byte[1];
          }

          @Override
          public void discard(Binding slot, byte[] hint) {
            throw new IllegalStateException();
          }
        };
    assertFails(KeystoreUnavailableException.class, "did not keep it", () -> enrol(source));
  }
}
