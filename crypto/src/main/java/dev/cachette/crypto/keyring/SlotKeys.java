package dev.cachette.crypto.keyring;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.argon2.Argon2id;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.WireWriter;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What a slot's secret stretches into. */
record SlotKeys(KeySource.Binding slot, byte[] check, byte[] keyPairSeed, byte[] psk)
    implements AutoCloseable {

  static SlotKeys derive(byte[] secret, KeySource.Binding slot, byte[] salt, Argon2Cost cost) {
    byte[] seed = Argon2id.derive(secret, salt, cost.memoryKiB(), cost.passes(), cost.lanes());
    byte[] info =
        new WireWriter()
            .label("cachette/1 slot")
            .id(slot.vaultId())
            .bytes(HexFormat.of().parseHex(slot.slotId()))
            .finish();
    byte[] keys = Hkdf.derive(seed, new byte[0], info, 96);
    try {
      return new SlotKeys(
          slot,
          Arrays.copyOf(keys, 32),
          Arrays.copyOfRange(keys, 32, 64),
          Arrays.copyOfRange(keys, 64, 96));
    } finally {
      Wipe.bytes(seed);
      Wipe.bytes(keys);
    }
  }

  boolean fit(SlotEntry entry) {
    return MessageDigest.isEqual(check, entry.check());
  }

  Recipient recipient() {
    return new Recipient(new Hpke().publicKey(keyPairSeed), psk);
  }

  /** Returns the epoch key, or null if no holder of the PSK wrapped it for this slot and epoch. */
  byte @Nullable [] unwrap(SlotEntry entry, int epoch) {
    return new Hpke()
        .open(
            keyPairSeed,
            Recipient.context(psk, slot.vaultId(), slot.slotId(), epoch),
            entry.wrappedKey());
  }

  SlotKeys copy() {
    return new SlotKeys(slot, check, keyPairSeed.clone(), psk.clone());
  }

  @Override
  public void close() {
    Wipe.bytes(keyPairSeed);
    Wipe.bytes(psk);
  }
}
