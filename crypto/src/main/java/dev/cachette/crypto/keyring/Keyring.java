package dev.cachette.crypto.keyring;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.DamagedException;
import dev.cachette.error.SlotRevokedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The keys of one open vault. Safe for threads; after {@link #close} it refuses use. */
public final class Keyring implements AutoCloseable {
  private final UUID vaultId;
  private final CipherPool workers = new CipherPool();

  /** The slot that opened the vault, then any that this keyring proposed in its place. */
  private final List<SlotKeys> credentials = new ArrayList<>();

  /**
   * The keys of the epochs proposed on top of this header, any one of which may be stored. By them
   * a vault outlasts removing its own slot.
   */
  private final List<byte[]> proposedKeys = new ArrayList<>();

  private volatile Header header;
  private @Nullable HeaderSecrets secrets;

  private Keyring(Header.StoredHeader stored, SlotKeys keys) {
    header = stored.header();
    vaultId = header.vaultId();
    secrets = openWith(keys, stored);
    credentials.add(keys.copy());
    workers.use(vaultId, secrets);
  }

  /** Returns the header of a new vault. */
  public static byte[] firstHeader(UUID vaultId, List<NewSlot> slots) {
    return HeaderRevision.first(vaultId, slots);
  }

  /** Opens a header through a slot that was just enrolled, without stretching its secret again. */
  public static Keyring unlock(byte[] header, NewSlot slot) {
    return new Keyring(Header.parse(header), slot.keys());
  }

  public static Keyring unlock(byte[] header, List<KeySource> sources) {
    Header.StoredHeader stored = Header.parse(header);
    try (SlotKeys keys = SlotUnlocker.find(stored.header(), sources)) {
      return new Keyring(stored, keys);
    }
  }

  /** Returns the clear part of a header that has not been authenticated. */
  public static Header peek(byte[] header) {
    return Header.parse(header).header();
  }

  private static HeaderSecrets openWith(SlotKeys keys, Header.StoredHeader stored) {
    SlotEntry slot = stored.header().slot(keys.slot().slotId()).orElseThrow(Keyring::revoked);
    byte[] epochKey = keys.unwrap(slot, stored.header().epoch());
    if (epochKey == null) {
      throw tampered("its slot does not unwrap");
    }
    try {
      return authentic(HeaderSecrets.open(stored, epochKey));
    } finally {
      Wipe.bytes(epochKey);
    }
  }

  /**
   * Moves to a later header of this vault. A removed holder knows the PSKs and could wrap a key of
   * their own, so the header must also prove knowledge of the current epoch key.
   */
  public void follow(byte[] bytes) {
    follow(bytes, null);
  }

  /**
   * Follows as above, but returns false and stays as it is if the header is short of a checkpoint.
   */
  public synchronized boolean follow(byte[] bytes, @Nullable Checkpoint floor) {
    HeaderSecrets current = secrets();
    Header.StoredHeader stored = Header.parse(bytes);
    Header next = stored.header();
    if (!next.vaultId().equals(vaultId)) {
      throw tampered("it belongs to another vault");
    }
    if (next.generation() < header.generation()) {
      throw new DamagedException(
          "The vault's header is older than one already seen: the backend was rolled back. If a restore or failover explains that, reopen the vault.");
    }
    HeaderSecrets opened = open(stored, current);
    if (!opened.descendFrom(current, vaultId)
        || (next.generation() == header.generation()
            && !Arrays.equals(clearPart(next), clearPart(header)))) {
      opened.wipe();
      throw tampered("it does not continue the one this vault was opened with");
    }
    if (floor != null && !floor.leadsTo(next, opened)) {
      opened.wipe();
      return false;
    }
    workers.use(vaultId, opened);
    if (next.generation() != header.generation()) {
      settleProposals(next);
    }
    secrets = opened;
    header = next;
    current.wipe();
    return true;
  }

  public synchronized Checkpoint checkpoint() {
    return Checkpoint.of(header, secrets());
  }

  /** Whether the header is the checkpoint's own, or a later one in its line. */
  public synchronized boolean hasReached(Checkpoint checkpoint) {
    return checkpoint.leadsTo(header, secrets());
  }

  /** Once the header has moved on, no earlier proposal can be stored, so its keys can go. */
  private void settleProposals(Header next) {
    forgetProposedKeys();
    SlotKeys kept = credentialIn(next).orElse(credentials.get(0));
    credentials.remove(kept);
    credentials.forEach(SlotKeys::close);
    credentials.clear();
    credentials.add(kept);
  }

  private static byte[] clearPart(Header header) {
    return header.encode(clearPart -> new byte[0]);
  }

  private HeaderSecrets open(Header.StoredHeader stored, HeaderSecrets current) {
    if (stored.header().epoch() == header.epoch()) {
      return authentic(HeaderSecrets.open(stored, current.currentKey()));
    }
    Optional<SlotKeys> keys = credentialIn(stored.header());
    if (keys.isPresent()) {
      return openWith(keys.get(), stored);
    }
    for (byte[] key : proposedKeys) {
      HeaderSecrets proposed = HeaderSecrets.open(stored, key);
      if (proposed != null) {
        return proposed;
      }
    }
    throw revoked();
  }

  private Optional<SlotKeys> credentialIn(Header header) {
    return credentials.stream()
        .filter(keys -> header.slot(keys.slot().slotId()).isPresent())
        .findFirst();
  }

  /** Returns the header that an edit leads to. It counts once it is stored and followed. */
  public synchronized byte[] propose(Consumer<HeaderRevision> edit) {
    header.requireWritable();
    HeaderSecrets current = secrets();
    HeaderRevision revision = new HeaderRevision(header, current);
    edit.accept(revision);
    requireUnchanged(current);
    if (!revision.startsEpoch()) {
      return revision.seal(current.currentKey());
    }
    NewSlot successor = revision.successorOf(slotId());
    if (successor != null) {
      credentials.add(successor.keys().copy());
    }
    byte[] epochKey = Randomness.bytes(HeaderSecrets.KEY);
    proposedKeys.add(epochKey);
    return revision.seal(epochKey);
  }

  /** Following or closing wipes the keys that a revision has borrowed. */
  @SuppressWarnings("ReferenceEquality")
  private void requireUnchanged(HeaderSecrets borrowed) {
    if (secrets() != borrowed) {
      throw new IllegalStateException("The keyring followed another header during an edit.");
    }
  }

  public Header header() {
    return header;
  }

  /** Returns the slot that this keyring depends on, which may have been removed. */
  public synchronized String slotId() {
    return credentialIn(header).orElse(credentials.get(0)).slot().slotId();
  }

  public synchronized int oldestEpoch() {
    return secrets().epochKeys().firstKey();
  }

  /** Seals under the current epoch, bound to this vault and the given record id. */
  public byte[] seal(byte[] recordId, byte[] plaintext) {
    try (CipherPool.Worker worker = workers.borrow()) {
      return worker.envelopes().seal(plaintext, associated(recordId));
    }
  }

  /** Returns the plaintext, or null if no known epoch key opens the envelope at this id. */
  public byte @Nullable [] open(byte[] recordId, byte[] envelope) {
    try (CipherPool.Worker worker = workers.borrow()) {
      return worker.envelopes().open(envelope, associated(recordId));
    }
  }

  /** Returns the HMAC of a message under the name key. */
  public byte[] blind(byte[] message) {
    try (CipherPool.Worker worker = workers.borrow()) {
      return worker.names().of(message);
    }
  }

  private byte[] associated(byte[] recordId) {
    return new WireWriter(16 + recordId.length).id(vaultId).bytes(recordId).finish();
  }

  @Override
  public synchronized void close() {
    workers.use(vaultId, null);
    credentials.forEach(SlotKeys::close);
    forgetProposedKeys();
    if (secrets != null) {
      secrets.wipe();
      secrets = null;
    }
  }

  private void forgetProposedKeys() {
    proposedKeys.forEach(Wipe::bytes);
    proposedKeys.clear();
  }

  private HeaderSecrets secrets() {
    if (secrets == null) {
      throw closed();
    }
    return secrets;
  }

  private static HeaderSecrets authentic(@Nullable HeaderSecrets secrets) {
    if (secrets == null) {
      throw tampered("it fails authentication");
    }
    return secrets;
  }

  private static DamagedException tampered(String reason) {
    return new DamagedException(
        "The vault's header was tampered with or replaced: "
            + reason
            + ". Restore the vault from a backup.");
  }

  private static SlotRevokedException revoked() {
    return new SlotRevokedException(
        "The slot that opened this vault has been removed. Reopen the vault with a current secret.");
  }

  static IllegalStateException closed() {
    return new IllegalStateException("The vault is closed.");
  }
}
