package dev.cachette.seal;

import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.DamagedException;
import dev.cachette.record.RecordContent;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A record as it was read.
 *
 * @param version null if there is no record
 * @param plaintext null if there is no record, or it is damaged
 */
public record OpenedRecord(
    RecordId id, @Nullable UUID version, byte @Nullable [] plaintext, long expiryHint) {
  static OpenedRecord absent(RecordId id) {
    return new OpenedRecord(id, null, null, StoredRecord.NEVER);
  }

  public boolean damaged() {
    return version != null && plaintext == null;
  }

  /** Parses the plaintext and wipes it, so it works once. Returns null if there is no record. */
  public @Nullable RecordContent takeContent() {
    return takeContent(false);
  }

  /** Does the same, and may leave out the value of a record that is to be replaced. */
  public @Nullable RecordContent takeContent(boolean replaced) {
    if (damaged()) {
      throw damage(id);
    }
    try {
      return plaintext == null ? null : RecordContent.decode(plaintext, replaced);
    } finally {
      wipe();
    }
  }

  public void wipe() {
    if (plaintext != null) {
      Wipe.bytes(plaintext);
    }
  }

  public Batch.Check unchanged() {
    return new Batch.Check(id, version);
  }

  public static DamagedException damage(RecordId id) {
    return new DamagedException(
        "Record "
            + id
            + " is damaged or was tampered with. It was kept: restore it from a backup, or remove it.");
  }
}
