package dev.cachette.crypto.keyring;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.InvalidValueException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The next header in the making. It borrows the keys it starts from, and changes nothing in them.
 */
public final class HeaderRevision {
  private final Header base;
  private final HeaderSecrets secrets;
  private final Map<String, SlotEntry> slots = new LinkedHashMap<>();
  private final Map<String, Recipient> recipients;
  private final NavigableMap<Integer, byte[]> epochKeys;
  private final List<NewSlot> added = new ArrayList<>();
  private final Map<String, NewSlot> successors = new HashMap<>();
  private boolean newEpoch;

  HeaderRevision(Header base, HeaderSecrets secrets) {
    this.base = base;
    this.secrets = secrets;
    base.slots().forEach(slot -> slots.put(slot.id(), slot));
    recipients = new HashMap<>(secrets.recipients());
    epochKeys = new TreeMap<>(secrets.epochKeys());
  }

  /** Returns the first header of a new vault. */
  static byte[] first(UUID vaultId, List<NewSlot> slots) {
    HeaderSecrets secrets =
        new HeaderSecrets(
            Randomness.bytes(HeaderSecrets.KEY),
            new TreeMap<>(),
            new byte[0],
            Map.of(),
            Extensions.NONE);
    HeaderRevision revision =
        new HeaderRevision(new Header(0, vaultId, 0, 0, List.of(), Extensions.NONE), secrets);
    slots.forEach(revision::add);
    revision.startEpoch();
    byte[] epochKey = Randomness.bytes(HeaderSecrets.KEY);
    try {
      return revision.seal(epochKey);
    } finally {
      Wipe.bytes(epochKey);
      secrets.wipe();
    }
  }

  /** Adds a slot unless it is there already. It must stay open until the header is made. */
  public void add(NewSlot slot) {
    if (!slot.keys().slot().vaultId().equals(base.vaultId())) {
      throw new IllegalArgumentException("The slot was enrolled for another vault.");
    }
    if (!slots.containsKey(slot.entry().id())) {
      Header.requireRoomFor(slots.size() + 1);
      slots.put(slot.entry().id(), slot.entry());
      added.add(slot);
    }
  }

  /** Removes a slot, and starts an epoch that its holder does not get. */
  public void remove(String slotId) {
    if (slots.remove(slotId) == null) {
      throw Header.noSuchSlot();
    }
    startEpoch();
  }

  public void replace(String slotId, NewSlot slot) {
    remove(slotId);
    add(slot);
    successors.put(slotId, slot);
  }

  /** Puts new slots in place of all the others, so that no earlier recipient gets the new epoch. */
  public void replaceAll(List<NewSlot> next) {
    slots.keySet().forEach(slotId -> successors.put(slotId, next.get(0)));
    slots.clear();
    next.forEach(this::add);
    startEpoch();
  }

  public void startEpoch() {
    newEpoch = true;
  }

  /** Forgets old keys. No record may be left under them. */
  public void dropEpochsBelow(int epoch) {
    epochKeys.headMap(Math.min(epoch, base.epoch())).clear();
  }

  boolean startsEpoch() {
    return newEpoch;
  }

  @Nullable NewSlot successorOf(String slotId) {
    return successors.get(slotId);
  }

  /** Takes the new epoch's key if one starts, and the current key if not. */
  byte[] seal(byte[] epochKey) {
    if (slots.isEmpty()) {
      throw new InvalidValueException(
          "That is the vault's last slot, and without it nothing could open the vault. Add another first.");
    }
    added.forEach(slot -> recipients.put(slot.entry().id(), slot.keys().recipient()));
    int epoch = newEpoch ? base.epoch() + 1 : base.epoch();
    epochKeys.put(epoch, epochKey);
    WireWriter allLinks = new WireWriter().bytes(secrets.links());
    if (newEpoch) {
      allLinks.bytes(HeaderSecrets.link(base.vaultId(), epoch, epochKey));
    }
    List<SlotEntry> wrapped = new ArrayList<>();
    for (SlotEntry slot : slots.values()) {
      boolean current = !newEpoch && base.slot(slot.id()).isPresent();
      Recipient recipient = requireNonNull(recipients.get(slot.id()));
      wrapped.add(
          current
              ? slot
              : slot.withWrappedKey(recipient.wrap(base.vaultId(), slot.id(), epoch, epochKey)));
    }
    Header header =
        new Header(
            base.writeFlags(),
            base.vaultId(),
            base.generation() + 1,
            epoch,
            wrapped,
            base.extensions());
    byte[] links = allLinks.finish();
    try {
      return new HeaderSecrets(
              secrets.nameKey(), epochKeys, links, recipients, secrets.extensions())
          .seal(header);
    } finally {
      Wipe.bytes(links);
    }
  }
}
