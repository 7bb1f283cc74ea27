package dev.cachette;

import dev.cachette.error.CachetteException;
import org.jspecify.annotations.Nullable;

/**
 * What an app asks its user for {@link VaultBuilder#openInteractively}. Each method is called on
 * the opening thread, and may wait for as long as the person takes. Every array is wiped
 * afterwards.
 */
public interface UnlockPrompts {
  /**
   * Asks for a new passphrase, because the keystore cannot take a key.
   *
   * @param reason why it cannot, in words that may be shown
   * @return null if the person declines
   */
  char @Nullable [] choosePassphrase(CachetteException reason);

  /**
   * Shows a new recovery key, which cannot be shown again.
   *
   * @return whether the person has kept it. Only then does it get a slot
   */
  boolean keepRecoveryKey(char[] key);

  /**
   * Asks for the passphrase or the recovery key, whichever the person has. It is asked again after
   * a wrong one.
   *
   * @param reason why the keystore, or the last answer, did not open the vault
   * @return null if the person declines
   */
  char @Nullable [] askSecret(CachetteException reason);
}
