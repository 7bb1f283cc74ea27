package dev.cachette.keystore.windows;

import dev.cachette.crypto.primitive.Randomness;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Stands in for one user's DPAPI, with blobs that start as real ones do. */
final class SimulatedWindows implements DataProtection {
  static final int BAD_KEY_STATE = 0x8009000B;
  static final int INVALID_DATA = 13;

  private record ProtectedSecret(byte[] data, byte[] entropy) {}

  private final Map<ByteBuffer, ProtectedSecret> blobs = new ConcurrentHashMap<>();
  volatile int flags;
  volatile int version = 1;
  volatile int protectError;
  volatile int unprotectError;

  @Override
  public Result protect(byte[] data, byte[] entropy, String description) {
    if (protectError != 0) {
      return Result.failure(protectError);
    }
    ByteBuffer blob = ByteBuffer.allocate(76).order(ByteOrder.LITTLE_ENDIAN).putInt(version);
    blob.putInt(0xdf9d8cd0).putShort((short) 0x1501).putShort((short) 0x11d1);
    blob.put(HexFormat.of().parseHex("8c7a00c04fc297eb"));
    blob.putInt(1).put(Randomness.bytes(16)).putInt(flags).put(Randomness.bytes(32));
    blobs.put(ByteBuffer.wrap(blob.array().clone()), new ProtectedSecret(data.clone(), entropy));
    return Result.of(blob.array());
  }

  @Override
  public Result unprotect(byte[] blob, byte[] entropy) {
    ProtectedSecret stored = blobs.get(ByteBuffer.wrap(blob));
    if (unprotectError != 0 || stored == null) {
      return Result.failure(unprotectError != 0 ? unprotectError : BAD_KEY_STATE);
    }
    return Arrays.equals(entropy, stored.entropy())
        ? Result.of(stored.data().clone())
        : Result.failure(INVALID_DATA);
  }
}
