package dev.cachette.maintenance;

import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.keyring.Header;
import dev.cachette.crypto.keyring.HeaderRevision;
import dev.cachette.crypto.keyring.NewSlot;
import dev.cachette.crypto.keyring.SlotEntry;
import dev.cachette.error.InvalidValueException;
import dev.cachette.seal.HeaderTracker;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Adds, replaces and removes slots, leaving no stray keystore entry and deleting none in use. */
public final class SlotEditor {
  private final SealedRecords records;
  private final KeyRotator rotator;
  private final VaultClock clock;
  private final Duration timeout;
  private final HeaderTracker header;

  public SlotEditor(SealedRecords records, KeyRotator rotator, VaultClock clock, Duration timeout) {
    this.records = records;
    this.rotator = rotator;
    this.clock = clock;
    this.timeout = timeout;
    header = records.header();
  }

  public SlotEntry add(KeySource source) {
    records.requireWritable();
    header.reload();
    // Before the source prompts anyone or stores anything.
    Header.requireRoomFor(header.keyring().header().slots().size() + 1);
    return enrol(List.of(source), (revision, slots) -> revision.add(slots.get(0))).get(0);
  }

  public SlotEntry replace(String slotId, KeySource source, LongConsumer progress) {
    records.requireWritable();
    find(slotId);
    SlotEntry added =
        enrol(List.of(source), (revision, slots) -> revision.replace(slotId, slots.get(0))).get(0);
    rotator.finish(progress, "The slot was replaced. ");
    return added;
  }

  public List<SlotEntry> replaceAll(List<KeySource> sources, LongConsumer progress) {
    records.requireWritable();
    header.reload();
    Header.requireRoomFor(sources.size());
    List<SlotEntry> added = enrol(sources, HeaderRevision::replaceAll);
    rotator.finish(progress, "The slots were replaced. ");
    return added;
  }

  /** Deletes the slot's stored secret too, if given the source that keeps it. */
  public void remove(String slotId, @Nullable KeySource keeper, LongConsumer progress) {
    records.requireWritable();
    SlotEntry slot = find(slotId);
    if (keeper != null && !keeper.kind().equals(slot.kind())) {
      throw new InvalidValueException(
          "That is a "
              + slot.kind()
              + " slot, so a "
              + keeper.kind()
              + " source cannot delete its secret. Nothing was changed.");
    }
    header.revise(Deadline.after(timeout), revision -> revision.remove(slotId), () -> {});
    Finally discard =
        () -> {
          if (keeper != null) {
            keeper.discard(header.keyring().header().binding(slot), slot.hint().clone());
          }
        };
    // If both fail, the caller must hear that the revocation is incomplete.
    try (discard) {
      rotator.finish(progress, "The slot was removed. ");
    }
  }

  /** A last step, whose failure is suppressed in an earlier one. */
  private interface Finally extends AutoCloseable {
    @Override
    void close();
  }

  private SlotEntry find(String slotId) {
    header.reload();
    return header.keyring().header().slot(slotId).orElseThrow(Header::noSuchSlot);
  }

  private List<SlotEntry> enrol(
      List<KeySource> sources, BiConsumer<HeaderRevision, List<NewSlot>> edit) {
    UUID vaultId = header.keyring().header().vaultId();
    List<NewSlot> slots = new ArrayList<>();
    AtomicBoolean stored = new AtomicBoolean();
    try {
      sources.forEach(source -> slots.add(NewSlot.enrol(source, vaultId, clock.millis())));
      header.revise(
          Deadline.after(timeout),
          revision -> edit.accept(revision, slots),
          () -> stored.set(true));
      return slots.stream().map(NewSlot::entry).toList();
    } catch (RuntimeException e) {
      if (!stored.get() && !(e instanceof OutcomeUnknownException)) {
        slots.forEach(NewSlot::discard);
      }
      throw e;
    } finally {
      slots.forEach(NewSlot::close);
    }
  }
}
