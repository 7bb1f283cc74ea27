package dev.cachette.seal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.crypto.wire.WireWriter;
import java.util.UUID;

/** What stands in the header's place until a copy is complete. */
public final class CopyMarker {
  private static final String MAGIC = "CACHCOPY";

  private CopyMarker() {}

  public static byte[] of(UUID vaultId) {
    return new WireWriter().label(MAGIC).id(vaultId).finish();
  }

  static boolean is(byte[] bytes) {
    return bytes.length == MAGIC.length() + 16
        && new String(bytes, 0, MAGIC.length(), US_ASCII).equals(MAGIC);
  }
}
