package dev.cachette.keystore.windows;

import com.sun.jna.platform.win32.WinCrypt;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;

/**
 * Reads the scope of a DPAPI blob, which Windows does not report. Microsoft calls the blob opaque;
 * independent parsers agree that it starts with a version (4 bytes), the provider's GUID (16), the
 * master key's version (4) and GUID (16), and the flags (4), all little-endian.
 */
final class DpapiBlob {
  /** Version 1, provider df9d8cd0-1501-11d1-8c7a-00c04fc297eb. */
  private static final byte[] START =
      HexFormat.of().parseHex("01000000" + "d08c9ddf0115d1118c7a00c04fc297eb");

  private static final int FLAGS_AT = 40;

  private DpapiBlob() {}

  /** An unknown layout counts as "no", since its flags could be anywhere. */
  static boolean isForOneUser(byte[] blob) {
    return blob.length > FLAGS_AT + Integer.BYTES
        && Arrays.equals(blob, 0, START.length, START, 0, START.length)
        && (ByteBuffer.wrap(blob).order(ByteOrder.LITTLE_ENDIAN).getInt(FLAGS_AT)
                & WinCrypt.CRYPTPROTECT_LOCAL_MACHINE)
            == 0;
  }
}
