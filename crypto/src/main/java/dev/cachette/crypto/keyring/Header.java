package dev.cachette.crypto.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;

/** The clear part of a vault's header. */
public record Header(
    int writeFlags,
    UUID vaultId,
    long generation,
    int epoch,
    List<SlotEntry> slots,
    Extensions extensions) {
  public static final int FORMAT = 1;
  static final int MAX_SLOTS = 32;
  private static final int MAX_SIZE = 16 << 20;
  private static final String MAGIC = "CACHETTE";

  /** A header as stored. Nothing in it is authenticated until {@code sealedBody} opens. */
  record StoredHeader(Header header, byte[] clearPart, byte[] sealedBody) {}

  static StoredHeader parse(byte[] bytes) {
    WireReader in = new WireReader(bytes, "The vault's header");
    int checked = bytes.length - Sha256.LENGTH;
    in.check(checked > 0 && bytes.length <= MAX_SIZE, "its size is impossible");
    in.check(
        Arrays.equals(Sha256.of(bytes, checked), 0, Sha256.LENGTH, bytes, checked, bytes.length),
        "it fails its checksum");
    in.check(
        Arrays.equals(in.bytes(MAGIC.length()), MAGIC.getBytes(US_ASCII)),
        "it does not start as one should");
    int format = in.u16();
    in.check(format != 0, "its format version is 0");
    if (format > FORMAT) {
      throw new NewerFormatException(
          "The vault has format version "
              + format
              + ", and this Cachette reads up to "
              + FORMAT
              + ". Upgrade Cachette.");
    }
    understand(in.bits32(), "Reading");
    Header header =
        new Header(in.bits32(), in.id(), in.i64(), in.u31(), readSlots(in), Extensions.read(in));
    in.check(header.generation > 0 && header.epoch > 0, "its generation or epoch is not positive");
    StoredHeader stored =
        new StoredHeader(header, Arrays.copyOf(bytes, in.position()), in.bytes32());
    in.bytes(Sha256.LENGTH);
    in.end();
    return stored;
  }

  private static List<SlotEntry> readSlots(WireReader in) {
    int count = in.u8();
    in.check(count >= 1 && count <= MAX_SLOTS, "it lists " + count + " slots");
    Map<String, SlotEntry> slots = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      SlotEntry slot = SlotEntry.read(in);
      in.check(slots.put(slot.id(), slot) == null, "two slots share an id");
    }
    return List.copyOf(slots.values());
  }

  /** Returns the stored form, given a function that seals the body to the clear part. */
  byte[] encode(UnaryOperator<byte[]> sealBody) {
    WireWriter clear = new WireWriter().label(MAGIC).u16(FORMAT).u32(0).u32(writeFlags);
    clear.id(vaultId).i64(generation).u32(epoch).u8(slots.size());
    slots.forEach(slot -> slot.write(clear));
    extensions.write(clear);
    byte[] clearPart = clear.finish();
    byte[] checked = new WireWriter().bytes(clearPart).bytes32(sealBody.apply(clearPart)).finish();
    if (checked.length + Sha256.LENGTH > MAX_SIZE) {
      throw new LimitExceededException(
          "The vault's header would pass 16 MiB. Move the items to a new vault.");
    }
    return new WireWriter().bytes(checked).bytes(Sha256.of(checked, checked.length)).finish();
  }

  /** Refuses if newer code has asked that writers understand a feature. */
  public void requireWritable() {
    understand(writeFlags, "Writing to");
  }

  public Optional<SlotEntry> slot(String id) {
    return slots.stream().filter(slot -> slot.id().equals(id)).findFirst();
  }

  /** Returns what a key source knows a slot by. */
  public KeySource.Binding binding(SlotEntry slot) {
    return new KeySource.Binding(vaultId, slot.id());
  }

  public static InvalidValueException noSuchSlot() {
    return new InvalidValueException(
        "The vault has no slot with that id. List the slots to find it.");
  }

  public static void requireRoomFor(int slots) {
    if (slots > MAX_SLOTS) {
      throw new LimitExceededException("A vault has at most 32 slots. Remove one first.");
    }
  }

  /** Format 1 defines no flag, so any that is set comes from newer code. */
  private static void understand(int flags, String action) {
    if (flags != 0) {
      throw new NewerFormatException(
          action
              + " this vault needs features that this Cachette lacks (flags 0x"
              + Integer.toHexString(flags)
              + "). Upgrade Cachette.");
    }
  }
}
