package dev.cachette.crypto.keyring;

import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.crypto.wire.WireWriter;
import java.util.HexFormat;
import java.util.UUID;

/** What it takes to wrap an epoch key for a slot whose secret is not at hand. */
record Recipient(byte[] publicKey, byte[] psk) {
  byte[] wrap(UUID vaultId, String slotId, int epoch, byte[] epochKey) {
    return new Hpke().seal(publicKey, context(psk, vaultId, slotId, epoch), epochKey);
  }

  static Hpke.Context context(byte[] psk, UUID vaultId, String slotId, int epoch) {
    byte[] pskId = new WireWriter().id(vaultId).bytes(HexFormat.of().parseHex(slotId)).finish();
    byte[] info = new WireWriter().label("cachette/1 epoch").u32(epoch).finish();
    return new Hpke.Context(psk, pskId, info, new byte[0]);
  }
}
