package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.keyring.NewSlot;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.DamagedException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Finds a vault's header or writes its first, safely against others who are doing the same. */
public final class VaultOpener {
  private VaultOpener() {}

  /** Returns the header, or empty only if the backend holds nothing at all. */
  public static Optional<StoredRecord> findHeader(Backend.Session session) {
    Optional<StoredRecord> header = session.read(IdRange.HEADER);
    if (header.isEmpty() && IdRange.RECORDS.firstIn(session).isPresent()) {
      // Another process may have made the vault and written to it between the two reads.
      header = Optional.of(session.read(IdRange.HEADER).orElseThrow(VaultOpener::headerGone));
    }
    if (header.isPresent() && CopyMarker.is(header.get().bytes())) {
      throw new DamagedException(
          "This is a copy that has not finished. Run the copy again, or delete it.");
    }
    return header;
  }

  static HeaderTracker unlock(
      Backend.Session session,
      StoredRecord header,
      List<KeySource> sources,
      HeaderGuard guard,
      @Nullable Checkpoint seen) {
    guard.screen(header.bytes(), seen);
    Keyring keyring = Keyring.unlock(header.bytes(), sources);
    try {
      guard.require(keyring, seen);
      guard.record(keyring);
    } catch (RuntimeException e) {
      keyring.close();
      throw e;
    }
    return new HeaderTracker(session, keyring, header.version(), guard);
  }

  /** Makes a vault with a slot for each source. Returns empty if someone else made one first. */
  static Optional<HeaderTracker> create(
      Backend.Session session,
      List<KeySource> sources,
      HeaderGuard guard,
      long now,
      Duration timeout) {
    UUID vaultId = Randomness.id();
    List<NewSlot> slots = new ArrayList<>();
    boolean maybeStored = false;
    try {
      sources.forEach(source -> slots.add(NewSlot.enrol(source, vaultId, now)));
      StoredRecord header = Commits.header(Keyring.firstHeader(vaultId, slots));
      maybeStored = Commits.commit(session, Commits.replacing(null, header), timeout);
      if (!maybeStored) {
        return Optional.empty();
      }
      Keyring keyring = Keyring.unlock(header.bytes(), slots.get(0));
      try {
        HeaderGuard.afterCommit(() -> guard.record(keyring));
      } catch (RuntimeException e) {
        keyring.close();
        throw e;
      }
      return Optional.of(new HeaderTracker(session, keyring, header.version(), guard));
    } catch (OutcomeUnknownException e) {
      maybeStored = true;
      throw e;
    } finally {
      slots.forEach(NewSlot::close);
      if (!maybeStored) {
        slots.forEach(NewSlot::discard);
      }
    }
  }

  static DamagedException headerGone() {
    return new DamagedException(
        "The vault's header is gone, and no record can be opened without it. Restore the vault from a backup.");
  }
}
