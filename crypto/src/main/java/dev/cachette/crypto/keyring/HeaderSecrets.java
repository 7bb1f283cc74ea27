package dev.cachette.crypto.keyring;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.envelope.DataKey;
import dev.cachette.crypto.envelope.Envelope;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Hpke;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The body of a header, with the epoch key that opens it.
 *
 * @param epochKeys every epoch that records may still be under; the last is the current one
 * @param links one for each epoch so far, from epoch 1
 * @param recipients by slot id
 */
record HeaderSecrets(
    byte[] nameKey,
    NavigableMap<Integer, byte[]> epochKeys,
    byte[] links,
    Map<String, Recipient> recipients,
    Extensions extensions) {
  static final int KEY = 32;
  private static final int LINK = 16;

  /** Returns null unless the key opens the body, which also authenticates the clear part. */
  static @Nullable HeaderSecrets open(Header.StoredHeader stored, byte[] epochKey) {
    Header header = stored.header();
    if (Envelope.epoch(stored.sealedBody()) != header.epoch()) {
      return null;
    }
    byte[] body;
    try (DataKey key =
        DataKey.of(stored.sealedBody(), header.vaultId(), header.epoch(), epochKey)) {
      body = key.open(stored.sealedBody(), stored.clearPart());
    }
    if (body == null) {
      return null;
    }
    try {
      return read(new WireReader(body, "The vault's header"), header, epochKey);
    } finally {
      Wipe.bytes(body);
    }
  }

  private static HeaderSecrets read(WireReader in, Header header, byte[] epochKey) {
    byte[] nameKey = in.bytes(KEY);
    NavigableMap<Integer, byte[]> epochKeys = new TreeMap<>();
    int previous = 0;
    for (int count = in.u31(); count > 0; count--) {
      int epoch = in.u31();
      in.check(epoch > previous && epoch < header.epoch(), "its epochs are out of order");
      epochKeys.put(epoch, in.bytes(KEY));
      previous = epoch;
    }
    epochKeys.put(header.epoch(), epochKey.clone());
    byte[] links = in.bytes32();
    in.check(links.length == (long) LINK * header.epoch(), "it lacks a link for each epoch");
    Map<String, Recipient> recipients = new HashMap<>();
    for (SlotEntry slot : header.slots()) {
      recipients.put(slot.id(), new Recipient(in.bytes(Hpke.PUBLIC_KEY), in.bytes(KEY)));
    }
    HeaderSecrets secrets =
        new HeaderSecrets(nameKey, epochKeys, links, recipients, Extensions.read(in));
    in.end();
    return secrets;
  }

  /** Returns the whole stored header. */
  byte[] seal(Header header) {
    WireWriter out = new WireWriter().bytes(nameKey).u32(epochKeys.size() - 1);
    epochKeys.headMap(header.epoch()).forEach((epoch, key) -> out.u32(epoch).bytes(key));
    out.bytes32(links);
    for (SlotEntry slot : header.slots()) {
      Recipient recipient = requireNonNull(recipients.get(slot.id()));
      out.bytes(recipient.publicKey()).bytes(recipient.psk());
    }
    extensions.write(out);
    byte[] body = out.finish();
    try (DataKey key = DataKey.fresh(header.vaultId(), header.epoch(), currentKey())) {
      return header.encode(clearPart -> key.seal(body, clearPart));
    } finally {
      Wipe.bytes(body);
    }
  }

  byte[] currentKey() {
    return epochKeys.lastEntry().getValue();
  }

  static byte[] link(UUID vaultId, int epoch, byte[] epochKey) {
    return Hkdf.derive(
        epochKey,
        new byte[0],
        new WireWriter().label("cachette/1 link").id(vaultId).u32(epoch).finish(),
        LINK);
  }

  String linkHash(int epoch) {
    byte[] link = Arrays.copyOfRange(links, (epoch - 1) * LINK, epoch * LINK);
    try {
      return HexFormat.of().formatHex(Sha256.of(link, LINK));
    } finally {
      Wipe.bytes(link);
    }
  }

  /** Whether these were written by someone who knew the current key of {@code earlier}. */
  boolean descendFrom(HeaderSecrets earlier, UUID vaultId) {
    int epoch = earlier.epochKeys.lastKey();
    return epoch <= epochKeys.lastKey()
        && MessageDigest.isEqual(
            Arrays.copyOfRange(links, (epoch - 1) * LINK, epoch * LINK),
            link(vaultId, epoch, earlier.currentKey()))
        && MessageDigest.isEqual(nameKey, earlier.nameKey);
  }

  void wipe() {
    Wipe.bytes(nameKey);
    Wipe.bytes(links);
    epochKeys.values().forEach(Wipe::bytes);
    recipients.values().forEach(recipient -> Wipe.bytes(recipient.psk()));
  }
}
