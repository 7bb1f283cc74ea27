package dev.cachette.crypto.envelope;

import dev.cachette.crypto.primitive.Gcm;
import dev.cachette.crypto.primitive.Hkdf;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.WireWriter;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The key and commitment that one salt draws from an epoch key. Not safe for threads. */
public final class DataKey implements AutoCloseable {
  private static final String LABEL = "cachette/1 data";

  private final byte[] prefix;
  private final Hkdf hkdf;
  private final Gcm gcm;
  private final Nonces nonces = new Nonces();

  /** Takes over the machinery of the key that it replaces, if any. */
  private DataKey(
      UUID vaultId, int epoch, byte[] epochKey, byte[] salt, @Nullable DataKey replaced) {
    hkdf = replaced == null ? new Hkdf() : replaced.hkdf;
    byte[] info =
        new WireWriter(LABEL.length() + 16 + 4).label(LABEL).id(vaultId).u32(epoch).finish();
    byte[] derived = hkdf.deriveAgain(epochKey, salt, info, 32 + Envelope.COMMITMENT);
    byte[] key = Arrays.copyOf(derived, 32);
    byte[] commitment = Arrays.copyOfRange(derived, 32, derived.length);
    prefix =
        new WireWriter(Envelope.PREFIX)
            .u8(Envelope.VERSION)
            .u32(epoch)
            .bytes(salt)
            .bytes(commitment)
            .finish();
    gcm = replaced == null ? new Gcm(key) : replaced.gcm.succeededBy(key);
    Wipe.bytes(key);
    Wipe.bytes(derived);
  }

  /** Draws a new salt. */
  public static DataKey fresh(UUID vaultId, int epoch, byte[] epochKey) {
    return new DataKey(vaultId, epoch, epochKey, Randomness.bytes(Envelope.SALT), null);
  }

  /** Derives the key for the salt in an envelope, which {@link Envelope#epoch} has accepted. */
  public static DataKey of(byte[] envelope, UUID vaultId, int epoch, byte[] epochKey) {
    return new DataKey(vaultId, epoch, epochKey, salt(envelope), null);
  }

  /** Does as {@link #of}, with this key's cipher, and wipes this key. */
  DataKey replacedFor(byte[] envelope, UUID vaultId, int epoch, byte[] epochKey) {
    return new DataKey(vaultId, epoch, epochKey, salt(envelope), this);
  }

  private static byte[] salt(byte[] envelope) {
    return Arrays.copyOfRange(envelope, Envelope.SALT_AT, Envelope.SALT_AT + Envelope.SALT);
  }

  /** Whether an envelope claims this key's epoch and salt. */
  boolean claimedBy(byte[] envelope) {
    return Arrays.equals(prefix, 0, Envelope.KEY_NAME, envelope, 0, Envelope.KEY_NAME);
  }

  public byte[] seal(byte[] plaintext, byte[] associated) {
    byte[] envelope = Arrays.copyOf(prefix, Envelope.OVERHEAD + plaintext.length);
    nonces.writeNext(envelope, Envelope.PREFIX);
    gcm.seal(plaintext, associated, envelope, Envelope.PREFIX);
    return envelope;
  }

  /** Returns the plaintext, or null unless both the commitment and the tag are this key's. */
  public byte @Nullable [] open(byte[] envelope, byte[] associated) {
    if (!MessageDigest.isEqual(prefix, Arrays.copyOf(envelope, Envelope.PREFIX))) {
      return null;
    }
    return gcm.open(associated, envelope, Envelope.PREFIX);
  }

  @Override
  public void close() {
    gcm.close();
  }
}
