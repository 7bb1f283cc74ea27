package dev.cachette.keystore.platform;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.primitive.Wipe;
import java.util.HexFormat;

/** A secret as an entry holds it: text, since some keystores and their tools mangle other bytes. */
public final class HexSecret {
  private HexSecret() {}

  public static byte[] encode(byte[] secret) {
    byte[] text = new byte[secret.length * 2];
    for (int i = 0; i < secret.length; i++) {
      text[2 * i] = (byte) HexFormat.of().toHighHexDigit(secret[i]);
      text[2 * i + 1] = (byte) HexFormat.of().toLowHexDigit(secret[i]);
    }
    return text;
  }

  /** Wipes the text. */
  public static byte[] decode(byte[] text, Binding slot) {
    try {
      boolean valid = text.length == PlatformKeystore.SECRET_LENGTH * 2;
      for (byte digit : text) {
        valid &= HexFormat.isHexDigit(digit);
      }
      if (!valid) {
        throw KeystoreErrors.unavailable(
            "The keystore's entry for slot "
                + slot.slotId()
                + " does not hold 64 hexadecimal digits. If it was edited, restore it.");
      }
      byte[] secret = new byte[PlatformKeystore.SECRET_LENGTH];
      for (int i = 0; i < secret.length; i++) {
        secret[i] =
            (byte)
                (HexFormat.fromHexDigit(text[2 * i]) << 4
                    | HexFormat.fromHexDigit(text[2 * i + 1]));
      }
      return secret;
    } finally {
      Wipe.bytes(text);
    }
  }
}
