package dev.cachette.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.WrongSecretException;

/**
 * A random secret for each slot, kept in the slot as a key service has encrypted it. With Tink,
 * that is {@code WrappedKey.of("tink", aead::encrypt, aead::decrypt)}.
 *
 * <p>Whoever may encrypt under the service's key can make a vault that this source opens, so pin
 * the vault's id.
 */
public final class WrappedKey implements KeySource {
  private static final int LENGTH = 32;

  /** One direction of an authenticated encryption. */
  @FunctionalInterface
  public interface Operation {
    /**
     * Returns a new array.
     *
     * @param context names the vault and the slot, in ASCII. Decrypting under another must fail
     * @throws Exception of which only the class is shown, unless it is a {@link CachetteException}
     */
    byte[] apply(byte[] input, byte[] context) throws Exception;
  }

  private final String kind;
  private final Operation wrap;
  private final Operation unwrap;

  private WrappedKey(String kind, Operation wrap, Operation unwrap) {
    this.kind = requireNonNull(kind);
    this.wrap = requireNonNull(wrap);
    this.unwrap = requireNonNull(unwrap);
  }

  /**
   * Makes a source of a {@linkplain KeySource#kind kind}. An open unwraps once for each slot of
   * that kind that it tries.
   */
  public static WrappedKey of(String kind, Operation wrap, Operation unwrap) {
    return new WrappedKey(kind, wrap, unwrap);
  }

  @Override
  public String kind() {
    return kind;
  }

  @Override
  public Enrolment enrol(Binding slot) {
    byte[] secret = Randomness.bytes(LENGTH);
    try {
      return new Enrolment(secret.clone(), call(wrap, secret, slot).clone());
    } finally {
      Wipe.bytes(secret);
    }
  }

  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    byte[] secret = call(unwrap, hint, slot);
    if (secret.length != LENGTH) {
      Wipe.bytes(secret);
      throw new WrongSecretException(
          "The " + kind + " key did not wrap this slot's secret. Check which key it is.");
    }
    return secret;
  }

  private byte[] call(Operation operation, byte[] input, Binding slot) {
    try {
      return requireNonNull(
          operation.apply(
              input,
              ("dev.cachette.Slot/" + slot.vaultId() + "/" + slot.slotId()).getBytes(US_ASCII)));
    } catch (CachetteException e) {
      throw e;
    } catch (Exception e) {
      if (e instanceof InterruptedException || Thread.currentThread().isInterrupted()) {
        Thread.currentThread().interrupt();
        throw new OperationInterruptedException("Interrupted while waiting for the key service.");
      }
      throw new KeystoreUnavailableException(
          "The "
              + kind
              + " key service failed with "
              + e.getClass().getName()
              + ". Check that it can be reached, and that it is the right key.");
    }
  }

  @Override
  public Argon2Cost cost() {
    return Argon2Cost.MINIMUM;
  }

  @Override
  public String toString() {
    return "WrappedKey[" + kind + "]";
  }
}
