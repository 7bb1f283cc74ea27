package dev.cachette;

import dev.cachette.context.VaultParts;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.CachetteException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.WrongSecretException;
import java.nio.CharBuffer;

/** Opens a desktop app's vault by the keystore, and turns to the person only where that fails. */
record InteractiveOpener(
    VaultBuilder builder, KeySource keystore, UnlockPrompts prompts, boolean readOnly) {
  /** Text this long is more likely a mistyped recovery key than a wrong passphrase. */
  private static final int KEY_LIKE = 50;

  Vault open() {
    Vault vault;
    CachetteException failure = null;
    try {
      vault = builder.openOrCreate(keystore);
    } catch (KeystoreUnavailableException | KeyMissingException | WrongSecretException e) {
      failure = e;
      vault = withoutKeystore(e);
    }
    try {
      if (!readOnly) {
        if (failure != null && !(failure instanceof KeystoreUnavailableException)) {
          enrolAgain(vault);
        }
        offerRecoveryKey(vault);
      }
      return vault;
    } catch (RuntimeException | Error e) {
      vault.close();
      throw e;
    }
  }

  private Vault withoutKeystore(CachetteException failure) {
    if (!builder.findsVault()) {
      try (Passphrase chosen = choosePassphrase(failure)) {
        return builder.openOrCreate(chosen);
      }
    }
    for (CachetteException reason = failure; ; ) {
      char[] typed = prompts.askSecret(reason);
      if (typed == null) {
        throw reason;
      }
      try {
        return openWith(typed);
      } catch (WrongSecretException | InvalidValueException e) {
        reason = e;
      } finally {
        Wipe.chars(typed);
      }
    }
  }

  private Vault openWith(char[] typed) {
    try (Passphrase passphrase = Passphrase.of(typed)) {
      RecoveryKey key;
      try {
        key = RecoveryKey.parse(CharBuffer.wrap(typed));
      } catch (InvalidValueException mistyped) {
        try {
          return builder.open(passphrase);
        } catch (WrongSecretException wrong) {
          throw typed.length < KEY_LIKE ? wrong : mistyped;
        }
      }
      try (key) {
        return builder.open(passphrase, key);
      }
    }
  }

  private Passphrase choosePassphrase(CachetteException reason) {
    char[] typed = prompts.choosePassphrase(reason);
    if (typed == null) {
      throw reason;
    }
    try {
      return Passphrase.of(typed);
    } finally {
      Wipe.chars(typed);
    }
  }

  /**
   * A vault that was meant to need its passphrase stays so. The old slot stays too, since it may be
   * another machine's.
   */
  private void enrolAgain(Vault vault) {
    Keys keys = vault.keys();
    boolean recovered = keys.openedBy().filter(slot -> slot.kind().equals("recovery")).isPresent();
    if (recovered || keys.slots().stream().anyMatch(slot -> slot.kind().equals(keystore.kind()))) {
      ((VaultParts) vault)
          .context()
          .scheduler()
          .guard(
              () -> {
                try {
                  keys.add(keystore);
                } catch (KeystoreUnavailableException e) {
                  if (!recovered) {
                    throw e;
                  }
                  try (Passphrase chosen = choosePassphrase(e)) {
                    keys.add(chosen);
                  }
                }
              });
    }
  }

  /**
   * It is offered until there is something to lose, so that a first run that is cut short does not
   * skip it.
   */
  private void offerRecoveryKey(Vault vault) {
    if (vault.keys().slots().stream().noneMatch(slot -> slot.kind().equals("recovery"))
        && vault.namespaces().isEmpty()
        && vault.buckets().isEmpty()) {
      try (RecoveryKey key = RecoveryKey.generate()) {
        char[] text = key.revealSecret();
        try {
          if (prompts.keepRecoveryKey(text)) {
            vault.keys().add(key);
          }
        } finally {
          Wipe.chars(text);
        }
      }
    }
  }
}
