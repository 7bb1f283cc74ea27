package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.primitive.Randomness;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Commits that settle a lost answer where that can be done. */
public final class Commits {
  private Commits() {}

  /**
   * Commits once. After a lost answer, finding one of the batch's own versions proves that it
   * applied. Not finding one proves nothing, so it is never repeated.
   */
  public static boolean commit(Backend.Session session, Batch batch, Duration timeout) {
    return settled(session, batch, () -> session.commit(batch, timeout));
  }

  /** Does the same, for a batch that is sent another way. */
  static boolean settled(Backend.Session session, Batch batch, BooleanSupplier commit) {
    try {
      return commit.getAsBoolean();
    } catch (OutcomeUnknownException unknown) {
      if (batch.written().isEmpty()) {
        throw new BackendUnavailableException(
            "The backend did not answer. Nothing was written, so try again.", unknown);
      }
      try {
        for (StoredRecord put : batch.puts()) {
          if (session
              .read(put.id())
              .filter(found -> found.version().equals(put.version()))
              .isPresent()) {
            return true;
          }
        }
      } catch (RuntimeException e) {
        // A backend may throw one object twice, which cannot suppress itself.
        if (!e.equals(unknown)) {
          unknown.addSuppressed(e);
        }
      }
      throw unknown;
    }
  }

  /** Returns a record for the header's place, with a new version. */
  public static StoredRecord header(byte[] bytes) {
    return new StoredRecord(IdRange.HEADER, Randomness.id(), bytes, StoredRecord.NEVER);
  }

  /** Returns a batch that replaces the header, which must have the given version or be absent. */
  public static Batch replacing(@Nullable UUID version, StoredRecord header) {
    return new Batch(List.of(new Batch.Check(IdRange.HEADER, version)), List.of(header), List.of());
  }
}
