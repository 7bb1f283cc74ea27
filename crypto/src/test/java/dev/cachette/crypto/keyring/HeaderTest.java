package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;
import static dev.cachette.crypto.keyring.Headers.*;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.envelope.DataKey;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.WrongSecretException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class HeaderTest {
  private static final int FORMAT_AT = 8;
  private static final int READ_FLAGS_AT = 10;
  private static final int VAULT_AT = 18;
  private static final int GENERATION_AT = 34;
  private static final int EPOCH_AT = 42;
  private static final int COUNT_AT = 46;
  private static final int KIND_AT = 57;
  private static final int COST_AT = KIND_AT + "recovery".length() + 2;

  private final RecoveryKey key = RecoveryKey.generate();
  private final NewSlot slot = enrol(key);
  private final byte[] header = first(slot);

  private Keyring unlock(byte[] bytes) {
    return Keyring.unlock(bytes, List.of(key));
  }

  private static void assertDamaged(String words, byte[] bytes) {
    assertFails(DamagedException.class, words, () -> Keyring.peek(bytes));
  }

  private static Extensions extension(byte[] value) {
    byte[] field = new WireWriter().u16(7).bytes32(value).finish();
    return Extensions.read(new WireReader(new WireWriter().bytes32(field).finish(), "It"));
  }

  private static byte[] encoded(Extensions extensions) {
    WireWriter out = new WireWriter();
    extensions.write(out);
    return out.finish();
  }

  @Test
  void theClearPartCanBeReadWithoutASecret() {
    Header clear = Keyring.peek(header);
    assertEquals(VAULT, clear.vaultId());
    assertEquals(1, clear.generation());
    assertEquals(1, clear.epoch());
    SlotEntry entry = clear.slot(id(slot)).orElseThrow();
    assertEquals("recovery", entry.kind());
    assertEquals(Argon2Cost.MINIMUM, entry.cost());
    assertEquals(1234, entry.createdMillis());
    assertEquals(Optional.empty(), clear.slot("other"));
  }

  @Test
  void everyChangedBitAndEveryOtherLengthIsDamageBeforeAnySourceIsAsked() {
    FakeSource source = new FakeSource("recovery");
    for (int bit = 0; bit < header.length * 8; bit++) {
      byte[] changed = flipped(header, bit);
      assertFails(
          DamagedException.class, "checksum", () -> Keyring.unlock(changed, List.of(source)));
    }
    for (int length = 0; length < header.length + 40; length++) {
      if (length != header.length) {
        assertDamaged(length <= 32 ? "size" : "checksum", Arrays.copyOf(header, length));
      }
    }
    assertEquals(0, source.recoveries);
    assertThrows(
        WrongSecretException.class, () -> Keyring.unlock(header, List.of(RecoveryKey.generate())));
  }

  @Property(seed = "4", tries = 2)
  void aChangeToAnyByteIsRefusedEvenWithAFittingChecksum(@ForAll @IntRange(max = 7) int bit) {
    Keyring open = unlock(header);
    for (int at = 0; at < header.length - Sha256.LENGTH; at++) {
      byte[] changed = resummed(flipped(header, at * 8 + bit));
      assertThrows(CachetteException.class, () -> Keyring.unlock(changed, slot));
      assertThrows(CachetteException.class, () -> open.follow(changed));
    }
  }

  @Property(seed = "5", tries = 60)
  void anotherLengthIsDamageEvenWithAFittingChecksum(@ForAll @IntRange(min = 1, max = 300) int by) {
    assertDamaged("past its end", resummed(Arrays.copyOf(header, header.length + by)));
    assertDamaged("damaged", resummed(Arrays.copyOf(header, header.length - by)));
  }

  @Test
  void aHeaderMovedToAnotherVaultIdDoesNotOpen() {
    assertThrows(WrongSecretException.class, () -> unlock(patched(header, VAULT_AT, "ff")));
  }

  @Test
  void impossibleFieldsAreNamed() {
    assertDamaged("does not start", patched(header, 0, "00"));
    assertDamaged("version is 0", patched(header, FORMAT_AT, "0000"));
    assertDamaged("not positive", patched(header, GENERATION_AT, "00".repeat(8)));
    assertDamaged("not positive", patched(header, EPOCH_AT, "00000000"));
    assertDamaged("lists 0 slots", patched(header, COUNT_AT, "00"));
    assertDamaged("lists 33 slots", patched(header, COUNT_AT, "21"));
    assertDamaged("kind is malformed", patched(header, KIND_AT, "1b"));
    SlotEntry entry = Keyring.peek(header).slots().get(0);
    assertDamaged("share an id", header(1, 1, List.of(entry, entry)).encode(clear -> new byte[0]));
  }

  @Test
  void costsPastTheCapsAreDamageAndCostsAtThemAreRead() {
    for (String cost :
        List.of(
            "002000010000000101",
            "002000000000000301",
            "000004000000000141",
            "000000070000000101",
            "000000080000000001")) {
      assertDamaged("Argon2 cost", patched(header, COST_AT, cost));
    }
    assertEquals(
        new Argon2Cost(2 << 20, 2, 64),
        Keyring.peek(patched(header, COST_AT, "002000000000000240")).slots().get(0).cost());
  }

  @Test
  void aLaterVersionOrAnUnknownReadFlagIsANewerFormat() {
    assertFails(
        NewerFormatException.class, "version 2", () -> unlock(patched(header, FORMAT_AT, "0002")));
    assertFails(
        NewerFormatException.class,
        "0x80000000",
        () -> unlock(patched(header, READ_FLAGS_AT, "80")));
  }

  @Test
  void anUnknownWriteFlagAllowsReadingButNoRewrite() {
    Keyring old = unlock(header);
    byte[] envelope = old.seal(hex("01"), hex("02"));
    Keyring flagged =
        unlock(
            secrets(old).seal(new Header(4, VAULT, 2, 1, old.header().slots(), Extensions.NONE)));
    assertArrayEquals(hex("02"), flagged.open(hex("01"), envelope));
    assertFails(
        NewerFormatException.class, "Writing", () -> flagged.propose(HeaderRevision::startEpoch));
  }

  @Test
  void extensionsAndUnknownKindsSurviveRewrites() {
    FakeSource future = new FakeSource("future.hsm-2");
    Keyring keyring = Keyring.unlock(first(slot, enrol(future)), slot);
    HeaderSecrets body = secrets(keyring);
    SlotEntry plain = keyring.header().slots().get(1);
    SlotEntry extended =
        new SlotEntry(
            plain.id(),
            plain.kind(),
            plain.hint(),
            plain.cost(),
            plain.salt(),
            plain.check(),
            plain.wrappedKey(),
            5,
            extension(hex("aa")));
    keyring.follow(
        new HeaderSecrets(
                body.nameKey(),
                body.epochKeys(),
                body.links(),
                body.recipients(),
                extension(hex("bb")))
            .seal(
                new Header(
                    0,
                    VAULT,
                    2,
                    1,
                    List.of(keyring.header().slots().get(0), extended),
                    extension(hex("cc")))));

    commit(keyring, revision -> revision.add(slot()));
    Keyring later =
        Keyring.unlock(commit(keyring, revision -> revision.remove(id(slot))), List.of(future));

    assertEquals(2, later.header().epoch());
    assertArrayEquals(
        encoded(extension(hex("aa"))), encoded(later.header().slots().get(0).extensions()));
    assertArrayEquals(encoded(extension(hex("bb"))), encoded(secrets(later).extensions()));
    assertArrayEquals(encoded(extension(hex("cc"))), encoded(later.header().extensions()));
  }

  @Test
  void aHeaderOfSixteenMebibytesIsTheLargestWrittenOrRead() {
    Header clear = Keyring.peek(header);
    int room = (16 << 20) - clear.encode(part -> new byte[0]).length;
    assertEquals(VAULT, Keyring.peek(clear.encode(part -> new byte[room])).vaultId());
    assertThrows(LimitExceededException.class, () -> clear.encode(part -> new byte[room + 1]));
    assertDamaged("size", new byte[(16 << 20) + 1]);
  }

  @Test
  void anAuthenticBodyOfTheWrongShapeIsDamage() {
    Keyring keyring = unlock(header);
    commit(keyring, HeaderRevision::startEpoch);
    commit(keyring, HeaderRevision::startEpoch);
    assertEquals(1, unlock(withBody(keyring, List.of(1, 2), 48, 0)).oldestEpoch());
    for (List<Integer> epochs : List.of(List.of(0), List.of(1, 1), List.of(2, 1), List.of(3))) {
      assertFails(
          DamagedException.class, "out of order", () -> unlock(withBody(keyring, epochs, 48, 0)));
    }
    assertFails(
        DamagedException.class, "lacks a link", () -> unlock(withBody(keyring, List.of(), 32, 0)));
    assertFails(
        DamagedException.class, "past its end", () -> unlock(withBody(keyring, List.of(), 48, 1)));
  }

  private static byte[] withBody(Keyring keyring, List<Integer> epochs, int linkBytes, int spare) {
    WireWriter body = new WireWriter().bytes(new byte[32]).u32(epochs.size());
    epochs.forEach(epoch -> body.u32(epoch).bytes(new byte[32]));
    body.bytes32(new byte[linkBytes]).bytes(new byte[64]).u32(0).bytes(new byte[spare]);
    DataKey key = DataKey.fresh(VAULT, 3, secrets(keyring).currentKey());
    return keyring.header().encode(clear -> key.seal(body.finish(), clear));
  }
}
