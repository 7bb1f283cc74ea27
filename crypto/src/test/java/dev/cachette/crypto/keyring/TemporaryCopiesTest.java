package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;
import static dev.cachette.crypto.keyring.Headers.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.argon2.Argon2id;
import dev.cachette.crypto.envelope.DataKey;
import dev.cachette.crypto.primitive.Hmac;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

/** A local buffer is out of a test's reach, so these watch what passes through {@link Wipe}. */
class TemporaryCopiesTest {
  @TempDir Path folder;

  /** What each array held just before it was wiped, a character for each element. */
  private final List<String> wiped = new ArrayList<>();

  private <T> T watch(Supplier<T> action) {
    wiped.clear();
    try (MockedStatic<Wipe> ignored =
        Mockito.mockStatic(
            Wipe.class,
            call -> {
              Object array = call.getArgument(0);
              wiped.add(array instanceof byte[] bytes ? text(bytes) : new String((char[]) array));
              return call.callRealMethod();
            })) {
      return action.get();
    }
  }

  private static String text(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }

  private void assertCopiesWiped(int copies, String secret) {
    assertEquals(copies, wiped.stream().filter(held -> held.contains(secret)).count());
  }

  private void assertWipedAlone(byte[] secret) {
    assertTrue(wiped.contains(text(secret)));
  }

  private Path file(String content) throws IOException {
    return Files.writeString(folder.resolve("file"), content);
  }

  @Test
  void aPassphraseFileLeavesNoCopyWhetherAcceptedOrRefused() throws IOException {
    Passphrase passphrase = Passphrase.fromFile(file("sesame\n"));
    watch(() -> passphrase.enrol(SLOT));
    // The read buffer, its bytes, the decoder's buffer, its text, and the trimmed text.
    assertCopiesWiped(5, "sesame");
    file("sesame\nmore");
    watch(() -> assertThrows(InvalidValueException.class, () -> passphrase.enrol(SLOT)));
    assertCopiesWiped(5, "sesame");
  }

  @Test
  void aKeyFileLeavesNoCopyWhenMadeReadOrRefused() throws IOException {
    KeyFile key = watch(() -> KeyFile.generate(folder.resolve("file")));
    byte[] secret = key.enrol(SLOT).secret();
    assertWipedAlone(secret);
    assertCopiesWiped(1, HexFormat.of().formatHex(secret));
    String digits = "Ab1".repeat(14) + "A";
    file(digits);
    watch(() -> key.enrol(SLOT));
    assertCopiesWiped(6, digits);
    file("sesame!!".repeat(4));
    watch(() -> assertThrows(InvalidValueException.class, () -> key.enrol(SLOT)));
    assertCopiesWiped(7, "sesame");
  }

  @Test
  void aRecoveryKeyLeavesNoCopyWhenShownOrRead() throws IOException {
    RecoveryKey key = RecoveryKey.generate();
    String secret = text(key.enrol(SLOT).secret());
    String printed = new String(watch(key::revealSecret));
    assertCopiesWiped(2, secret);
    Path file = file(printed);
    watch(() -> RecoveryKey.fromFile(file));
    assertCopiesWiped(5, printed);
    assertCopiesWiped(1, secret);
  }

  @Test
  void derivationsWipeWhatTheyPassThrough() {
    byte[] key = filled(32, 1);
    SlotKeys keys = watch(() -> SlotKeys.derive(key, SLOT, filled(16, 2), Argon2Cost.MINIMUM));
    assertWipedAlone(Argon2id.derive(key, filled(16, 2), 8, 1, 1));
    assertCopiesWiped(1, text(keys.psk()));
    DataKey data = watch(() -> DataKey.fresh(VAULT, 1, key));
    assertCopiesWiped(2, text(inside(data, "gcm.key.bytes", byte[].class)));
    watch(() -> new Hmac(key));
    assertWipedAlone(key);
  }

  @Test
  void makingOpeningAndRefusingAHeaderWipeItsKeysAndBody() {
    NewSlot slot = slot();
    byte[] header = watch(() -> first(slot));
    HeaderSecrets secrets = secrets(Keyring.unlock(header, slot));
    byte[] body =
        new WireWriter()
            .bytes(secrets.nameKey())
            .u32(0)
            .bytes32(secrets.links())
            .bytes(slot.keys().recipient().publicKey())
            .bytes(slot.keys().psk())
            .u32(0)
            .finish();
    for (byte[] secret : List.of(secrets.currentKey(), secrets.nameKey(), secrets.links(), body)) {
      assertWipedAlone(secret);
    }

    Keyring keyring = watch(() -> Keyring.unlock(header, slot));
    assertWipedAlone(secrets.currentKey());
    assertWipedAlone(body);

    byte[] fork = keyring.propose(revision -> revision.add(slot()));
    commit(keyring, revision -> revision.add(slot()));
    watch(() -> assertThrows(DamagedException.class, () -> keyring.follow(fork)));
    assertWipedAlone(secrets.nameKey());
  }
}
