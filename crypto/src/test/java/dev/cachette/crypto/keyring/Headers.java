package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Makes genuine headers, and ones that this version of the code would never write. */
final class Headers {
  private Headers() {}

  static NewSlot enrol(KeySource source) {
    return NewSlot.enrol(source, VAULT, 1234);
  }

  static NewSlot slot() {
    return enrol(RecoveryKey.generate());
  }

  static String id(NewSlot slot) {
    return slot.entry().id();
  }

  static byte[] first(NewSlot... slots) {
    return Keyring.firstHeader(VAULT, List.of(slots));
  }

  static byte[] commit(Keyring keyring, Consumer<HeaderRevision> edit) {
    byte[] header = keyring.propose(edit);
    keyring.follow(header);
    return header;
  }

  static HeaderSecrets secrets(Keyring keyring) {
    return inside(keyring, "secrets", HeaderSecrets.class);
  }

  /** Makes the checksum fit, as anyone who can write to the backend can. */
  static byte[] resummed(byte[] header) {
    int checked = header.length - Sha256.LENGTH;
    return new WireWriter()
        .bytes(Arrays.copyOf(header, checked))
        .bytes(Sha256.of(header, checked))
        .finish();
  }

  static byte[] patched(byte[] header, int at, String digits) {
    return resummed(ByteBuffer.wrap(header.clone()).put(at, hex(digits)).array());
  }

  static Header header(long generation, int epoch, List<SlotEntry> slots) {
    return new Header(0, VAULT, generation, epoch, slots, Extensions.NONE);
  }

  /** Wraps a key of the forger's choice for every slot, with whatever the forger knows. */
  static byte[] forged(Header like, long generation, int epoch, HeaderSecrets known) {
    byte[] key = filled(32, 66);
    List<SlotEntry> slots =
        like.slots().stream()
            .map(
                slot ->
                    slot.withWrappedKey(
                        known.recipients().get(slot.id()).wrap(VAULT, slot.id(), epoch, key)))
            .toList();
    WireWriter links =
        new WireWriter()
            .bytes(Arrays.copyOf(known.links(), Math.min(known.links().length, 16 * (epoch - 1))));
    for (int next = Math.min(known.links().length / 16 + 1, epoch); next <= epoch; next++) {
      links.bytes(HeaderSecrets.link(VAULT, next, key));
    }
    return new HeaderSecrets(
            known.nameKey(),
            new TreeMap<>(Map.of(epoch, key)),
            links.finish(),
            known.recipients(),
            Extensions.NONE)
        .seal(header(generation, epoch, slots));
  }
}
