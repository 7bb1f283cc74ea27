package dev.cachette.crypto.keyring;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.primitive.Gcm;
import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.LimitExceededException;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * A slot as the clear part of the header holds it. Every kind has this one shape, so code that
 * knows nothing of a kind can still wrap a new epoch key for it.
 */
public record SlotEntry(
    String id,
    String kind,
    byte[] hint,
    Argon2Cost cost,
    byte[] salt,
    byte[] check,
    byte[] wrappedKey,
    long createdMillis,
    Extensions extensions) {
  static final int ID = 8;
  static final int SALT = 16;
  private static final int CHECK = 32;
  static final int MAX_HINT = 0xffff;
  static final Pattern KIND = Pattern.compile("[a-z0-9.-]{1,64}");

  static SlotEntry read(WireReader in) {
    String id = HexFormat.of().formatHex(in.bytes(ID));
    String kind = in.text16();
    in.check(KIND.matcher(kind).matches(), "a slot's kind is malformed");
    return new SlotEntry(
        id,
        kind,
        in.bytes16(),
        readCost(in),
        in.bytes(SALT),
        in.bytes(CHECK),
        in.bytes(Hpke.PUBLIC_KEY + HeaderSecrets.KEY + Gcm.TAG),
        in.i64(),
        Extensions.read(in));
  }

  private static Argon2Cost readCost(WireReader in) {
    try {
      return new Argon2Cost(in.u31(), in.u31(), in.u8());
    } catch (IllegalArgumentException | LimitExceededException e) {
      throw in.damaged("a slot's Argon2 cost is outside the limits");
    }
  }

  void write(WireWriter out) {
    out.bytes(HexFormat.of().parseHex(id)).text16(kind).bytes16(hint);
    out.u32(cost.memoryKiB()).u32(cost.passes()).u8(cost.lanes());
    out.bytes(salt).bytes(check).bytes(wrappedKey).i64(createdMillis);
    extensions.write(out);
  }

  SlotEntry withWrappedKey(byte[] wrapped) {
    return new SlotEntry(id, kind, hint, cost, salt, check, wrapped, createdMillis, extensions);
  }
}
