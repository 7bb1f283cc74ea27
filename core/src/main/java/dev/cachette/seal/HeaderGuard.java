package dev.cachette.seal;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.error.DamagedException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.timing.Deadline;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Holds a vault's headers to what the user expects of them: an id, a witness, both or neither. */
public final class HeaderGuard {
  private final @Nullable UUID expectedId;
  private final @Nullable WitnessFile witness;

  public HeaderGuard(@Nullable UUID expectedId, @Nullable Path witness, Duration timeout) {
    this.expectedId = expectedId;
    this.witness = witness == null ? null : new WitnessFile(witness, timeout);
  }

  /**
   * Returns what the witness has seen, if anything. Ask before reading the header: afterwards,
   * another process may have moved both on, and the header would pass for an old one.
   */
  @Nullable Checkpoint witnessed() {
    return witness == null ? null : witness.read();
  }

  /** Whether an empty backend is damage, and no place for a new vault. */
  boolean expectsVault(@Nullable Checkpoint seen) {
    return expectedId != null || seen != null;
  }

  DamagedException missing(@Nullable Checkpoint seen, String place) {
    return seen != null
        ? refusal("There is no vault at " + place + ", where vault " + seen.vaultId() + " was")
        : new DamagedException(
            "There is no vault at %s, and vault %s is expected. Nothing was created. Check the place, or restore the vault from a backup."
                .formatted(place, expectedId));
  }

  /** Checks the clear part, before any source is asked for a secret. Unlocking authenticates it. */
  void screen(byte[] stored, @Nullable Checkpoint seen) {
    if (!expectsVault(seen)) {
      return;
    }
    Header header = Keyring.peek(stored);
    if (expectedId != null && !expectedId.equals(header.vaultId())) {
      throw new DamagedException(
          "The backend holds vault %s, and vault %s is expected. Check the place: if it is right, the vault was replaced."
              .formatted(header.vaultId(), expectedId));
    }
    if (seen != null && !seen.mayLeadTo(header)) {
      throw refusal(seen, header);
    }
  }

  void require(Keyring keyring, @Nullable Checkpoint seen) {
    if (seen != null && !keyring.hasReached(seen)) {
      throw refusal(seen, keyring.header());
    }
  }

  /** Fails now if the witness could not be moved on, so that no key is changed without it. */
  void requireWritable() {
    if (witness != null) {
      witness.update(seen -> seen);
    }
  }

  /**
   * Moves the witness on to a header that was accepted, unless another process is further still.
   */
  void record(Keyring keyring) {
    if (witness == null || keyring.checkpoint().equals(witness.read())) {
      return;
    }
    witness.update(
        seen -> {
          Checkpoint now = keyring.checkpoint();
          if (seen != null
              && seen.vaultId().equals(now.vaultId())
              && seen.generation() > now.generation()) {
            return null;
          }
          require(keyring, seen);
          return now;
        });
  }

  /** Runs the recording of a header that is stored already, whose failure must not deny that. */
  static void afterCommit(Runnable recording) {
    try {
      Deadline.despiteInterrupt(recording);
    } catch (BackendUnavailableException
        | OperationTimeoutException
        | OperationInterruptedException e) {
      throw new OutcomeUnknownException(
          "The vault's new header was stored, but the witness does not know of it yet. "
              + e.getMessage()
              + " Then open the vault, and rotate if a rotation is unfinished.",
          e);
    }
  }

  DamagedException refusal(Checkpoint seen, Header header) {
    if (!header.vaultId().equals(seen.vaultId())) {
      return refusal(
          "The backend holds vault "
              + header.vaultId()
              + ", where vault "
              + seen.vaultId()
              + " was");
    }
    return refusal(
        header.generation() < seen.generation()
            ? "The vault's header is of generation "
                + header.generation()
                + ", older than the generation "
                + seen.generation()
                + " that was"
            : "The vault's header does not continue the one that was");
  }

  private DamagedException refusal(String finding) {
    return new DamagedException(
        "%s seen by the witness %s. If an honest restore explains that, delete the witness file and repeat any slot removal made since the backup. If not, the backend was tampered with."
            .formatted(finding, witness));
  }
}
