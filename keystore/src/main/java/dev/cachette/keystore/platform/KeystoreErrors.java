package dev.cachette.keystore.platform;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The wording that failures share on every system. */
public final class KeystoreErrors {
  private KeystoreErrors() {}

  public static KeystoreUnavailableException unavailable(String what) {
    return unavailable(what, null);
  }

  public static KeystoreUnavailableException unavailable(String what, @Nullable Throwable cause) {
    return new KeystoreUnavailableException(
        what + " You can also use a passphrase, a key file or a recovery key.", cause);
  }

  public static KeyMissingException missing(String place, Binding slot) {
    return new KeyMissingException(
        "Key missing: "
            + place
            + " has no key for slot "
            + slot.slotId()
            + " of vault "
            + slot.vaultId()
            + ". The key was deleted, or belongs to another user or machine. The vault is intact:"
            + " open it with its recovery key or another slot, then add a keystore slot.");
  }

  /** The person said no, and must not be asked again for another slot. */
  public static KeystoreUnavailableException declined(String what) {
    return unavailable(what, new CancellationException());
  }
}
