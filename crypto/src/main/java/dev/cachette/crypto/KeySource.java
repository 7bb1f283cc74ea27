package dev.cachette.crypto;

import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import java.util.UUID;

/**
 * One way to come by the secret of a slot. The vault stretches that secret with Argon2id, and wipes
 * each array that a source hands it. A source stays its caller's: a vault neither keeps nor closes
 * it.
 */
public interface KeySource {
  /**
   * Returns the source for a key that a service holds, such as {@code aws-kms://ARN}, {@code
   * hcvault://HOST/transit/keys/NAME} or {@code pkcs11:token=T;object=O?module-path=LIB}. It
   * contacts nothing.
   *
   * @throws IllegalArgumentException if the URI is malformed, or needs an artifact that is missing,
   *     which the message names
   */
  static KeySource at(String uri) {
    return KeyUris.resolve(uri);
  }

  /**
   * Names the slots that this source makes and can open: 1 to 64 characters of {@code a-z}, digits,
   * dots and hyphens. It is stored in the clear, so it must never change.
   */
  String kind();

  /** Provides the secret for a new slot. On return, {@link #recover} must be able to find it. */
  Enrolment enrol(Binding slot);

  /**
   * Returns a new array holding the slot's secret.
   *
   * <p>The hint is read before anything is authenticated. Whoever can write to the backend can
   * choose it, and must not be able to choose the secret that way.
   *
   * @throws KeyMissingException if the secret is certainly not there
   * @throws KeystoreUnavailableException if that cannot be learnt now. If its cause is a {@link
   *     java.util.concurrent.CancellationException} or a {@link
   *     java.util.concurrent.TimeoutException}, the source is not asked for its other slots
   */
  byte[] recover(Binding slot, byte[] hint);

  /** Deletes whatever {@link #enrol} stored for the slot. Finding nothing is no error. */
  default void discard(Binding slot, byte[] hint) {}

  /** The cost for new slots. Only a random 256-bit secret may take the minimum. */
  default Argon2Cost cost() {
    return Argon2Cost.DEFAULT;
  }

  /**
   * Whether the secret depends on the slot. If not, an unlock calls {@link #recover} once, however
   * many slots it tries, so a person is asked once.
   */
  default boolean secretPerSlot() {
    return true;
  }

  /**
   * Identifies a slot, so that a source can tie its secret to it.
   *
   * @param vaultId random, and shared by a vault's copies
   * @param slotId 16 random lower-case hexadecimal digits
   */
  record Binding(UUID vaultId, String slotId) {}

  /**
   * What a source gives a new slot.
   *
   * @param secret not empty
   * @param hint at most 65,535 bytes, kept in the clear and passed to {@link #recover}
   */
  record Enrolment(byte[] secret, byte[] hint) {}
}
