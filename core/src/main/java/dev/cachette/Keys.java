package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.maintenance.KeyRotator;
import dev.cachette.maintenance.SlotEditor;
import dev.cachette.seal.HeaderTracker;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;

/**
 * A vault's slots and epoch keys. Other processes may keep reading and writing through any of these
 * calls.
 *
 * <p>Removing a slot, replacing one and rotating all re-seal every record, a page at a time, and
 * change no value or expiry. If one is cut short, the vault is whole and {@link #rotate} finishes
 * the work. If a record does not authenticate, they do all else and then throw {@link
 * DamagedException}. Until the work is finished the old keys stay in force, so a removed secret
 * opens the records that have not been re-sealed, and can forge any record.
 */
public final class Keys {
  private final HeaderTracker tracker;
  private final KeyRotator rotator;
  private final SlotEditor editor;
  private final LongConsumer progress;

  Keys(SealedRecords records, VaultClock clock, Duration timeout) {
    tracker = records.header();
    rotator = new KeyRotator(records, timeout);
    editor = new SlotEditor(records, rotator, clock, timeout);
    progress = done -> {};
  }

  private Keys(Keys other, LongConsumer progress) {
    tracker = other.tracker;
    rotator = other.rotator;
    editor = other.editor;
    this.progress = progress;
  }

  /**
   * Returns a view that reports, after each page it re-seals, how many records it has been through.
   */
  public Keys withProgress(LongConsumer listener) {
    return new Keys(this, requireNonNull(listener));
  }

  /** Returns the slots as they are now, oldest first. */
  public List<Slot> slots() {
    return header().slots().stream().map(Slot::new).toList();
  }

  /**
   * Returns the slot that opened this vault, or the one it was replaced with here, unless removed.
   */
  public Optional<Slot> openedBy() {
    return header().slot(tracker.keyring().slotId()).map(Slot::new);
  }

  /** Returns the number of the key that records are now sealed under, from 1. */
  public int epoch() {
    return header().epoch();
  }

  /** Whether older epoch keys are still held, because a rotation is under way or was cut short. */
  public boolean rotationUnfinished() {
    return rotator.unfinished();
  }

  /**
   * Adds a slot. A failure leaves the others as they were.
   *
   * @throws LimitExceededException if there are 32 already
   */
  public Slot add(KeySource source) {
    return new Slot(editor.add(source));
  }

  /**
   * Revokes a slot: on return, its secret opens no record in the vault, even with a saved header.
   * Its keystore entry is kept, since a copy of the vault may need it. Whoever has the vault open
   * through it gets {@link SlotRevokedException}; this object works until the next epoch.
   *
   * @throws InvalidValueException if there is no such slot, or it is the last
   */
  public void remove(String slotId) {
    editor.remove(slotId, null, progress);
  }

  /** Revokes a slot, then has its source delete the secret. Copies lose that way in too. */
  public void removeAndDiscard(String slotId, KeySource source) {
    editor.remove(slotId, requireNonNull(source), progress);
  }

  /**
   * Adds a slot and revokes another in one commit. This is how a passphrase, or its {@linkplain
   * Passphrase#withCost cost}, is changed. The old slot goes as by {@link #remove}.
   *
   * @throws InvalidValueException if there is no such slot
   */
  public Slot replace(String slotId, KeySource source) {
    return new Slot(editor.replace(slotId, source, progress));
  }

  /**
   * Puts a slot for each source in place of all the slots there are, in one commit, and re-seals
   * every record. This shuts out a former holder who was hostile while they could write: they may
   * have planted a key of their own in any slot, and replacing the slots one at a time would show
   * them each new one. Give secrets that the vault has not had before. Every other process gets
   * {@link SlotRevokedException}, and old keystore entries are kept.
   *
   * @return the new slots, in the order of their sources
   * @throws LimitExceededException if there are over 32 sources
   */
  public List<Slot> replaceAll(KeySource source, KeySource... more) {
    return editor.replaceAll(VaultBuilder.listOf(source, more), progress).stream()
        .map(Slot::new)
        .toList();
  }

  /**
   * Re-seals every record under a new epoch key and drops the older keys. If a rotation is
   * {@linkplain #rotationUnfinished unfinished}, it finishes that one instead of starting another.
   */
  public void rotate() {
    rotator.rotate(progress);
  }

  private Header header() {
    tracker.reload();
    return tracker.keyring().header();
  }
}
