package dev.cachette.remote;

import dev.cachette.backend.RecordId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Versions and lists of ids as bytes. */
public final class WireFormat {
  private WireFormat() {}

  /** Returns 16 bytes, or none for the version of an absent record. */
  public static byte[] version(@Nullable UUID version) {
    return version == null
        ? new byte[0]
        : ByteBuffer.allocate(16)
            .putLong(version.getMostSignificantBits())
            .putLong(version.getLeastSignificantBits())
            .array();
  }

  /** Joins ids end to end. Past the limit it gives no bytes: "anything may have changed". */
  public static byte[] notice(List<RecordId> ids, int limit) {
    if (ids.size() > limit) {
      return new byte[0];
    }
    ByteBuffer joined = ByteBuffer.allocate(ids.size() * RecordId.LENGTH);
    ids.forEach(id -> joined.put(id.bytes()));
    return joined.array();
  }

  /** Reads a notice. It gives no ids if anything may have changed, or the notice is malformed. */
  public static List<RecordId> ids(byte[] notice) {
    List<RecordId> ids = new ArrayList<>();
    if (notice.length % RecordId.LENGTH == 0) {
      for (int at = 0; at < notice.length; at += RecordId.LENGTH) {
        ids.add(RecordId.of(Arrays.copyOfRange(notice, at, at + RecordId.LENGTH)));
      }
    }
    return ids;
  }
}
