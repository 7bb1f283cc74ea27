package dev.cachette.keystore.macos;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.keystore.macos.KeychainServices.Found;
import dev.cachette.keystore.macos.KeychainServices.State;
import dev.cachette.keystore.platform.HexSecret;
import dev.cachette.keystore.platform.KeystoreErrors;
import dev.cachette.keystore.platform.PlatformKeystore;
import dev.cachette.keystore.platform.TimeLimit;
import dev.cachette.keystore.platform.Timeouts;
import java.util.function.Supplier;

/** Keeps each slot's secret as a generic password, found by the vault and slot ids. */
public final class Keychain implements PlatformKeystore {
  private static final String SERVICE = "dev.cachette.Slot";

  // Result codes of SecBase.h.
  private static final int SUCCESS = 0;
  private static final int USER_CANCELED = -128;
  private static final int INVALID_OWNER_EDIT = -25244;
  private static final int NOT_AVAILABLE = -25291;
  private static final int AUTH_FAILED = -25293;
  private static final int NO_SUCH_KEYCHAIN = -25294;
  private static final int ITEM_NOT_FOUND = -25300;
  private static final int NO_DEFAULT_KEYCHAIN = -25307;
  private static final int INTERACTION_NOT_ALLOWED = -25308;

  private final Supplier<KeychainServices> mac;
  private final TimeLimit calls;
  private final TimeLimit prompts;

  public Keychain(Timeouts timeouts) {
    this(SecurityBinding::new, timeouts);
  }

  Keychain(Supplier<KeychainServices> mac, Timeouts timeouts) {
    this.mac = mac;
    calls = new TimeLimit("The Keychain", timeouts.call());
    prompts = new TimeLimit("The Keychain", timeouts.prompt());
  }

  @Override
  public String kind() {
    return "keychain";
  }

  @Override
  public String name() {
    return "macOS Keychain";
  }

  @Override
  public String check() {
    return isUnlocked() ? "unlocked" : "locked, so it will prompt";
  }

  @Override
  public Enrolment enrol(Binding slot, String label) {
    byte[] secret = Randomness.bytes(SECRET_LENGTH);
    byte[] text = HexSecret.encode(secret);
    try {
      require(prompts.call(() -> mac.get().add(SERVICE, account(slot), label, text)));
      return new Enrolment(secret.clone(), new byte[0]);
    } finally {
      Wipe.bytes(secret);
      Wipe.bytes(text);
    }
  }

  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    Found found = prompts.call(() -> mac.get().copy(SERVICE, account(slot)));
    if (isAbsent(found.status())) {
      throw KeystoreErrors.missing("the Keychain", slot);
    }
    require(found.status());
    return HexSecret.decode(found.data(), slot);
  }

  @Override
  public void discard(Binding slot) {
    int status = prompts.call(() -> mac.get().delete(SERVICE, account(slot)));
    if (!isAbsent(status)) {
      require(status);
    }
  }

  /** "Not found" is believed only while the default keychain is there and unlocked. */
  private boolean isAbsent(int status) {
    if (status == ITEM_NOT_FOUND && !isUnlocked()) {
      require(INTERACTION_NOT_ALLOWED);
    }
    return status == ITEM_NOT_FOUND;
  }

  private boolean isUnlocked() {
    State state = calls.call(() -> mac.get().state());
    require(state.status());
    return state.unlocked();
  }

  private static String account(Binding slot) {
    return slot.vaultId() + "/" + slot.slotId();
  }

  private static void require(int status) {
    if (status == SUCCESS) {
      return;
    }
    String what =
        switch (status) {
          case USER_CANCELED, AUTH_FAILED -> "was denied access. Try again, and allow it";
          case INVALID_OWNER_EDIT ->
              "may not delete an entry that another program made. Delete it in Keychain Access";
          case INTERACTION_NOT_ALLOWED ->
              "found the keychain locked. Run `security unlock-keychain`";
          case NOT_AVAILABLE, NO_SUCH_KEYCHAIN, NO_DEFAULT_KEYCHAIN ->
              "found no keychain. Sign in at the desktop";
          default -> "failed. `security error " + status + "` says why";
        };
    String message = "A call to the Keychain " + what + " (status " + status + ").";
    throw status == USER_CANCELED
        ? KeystoreErrors.declined(message)
        : KeystoreErrors.unavailable(message);
  }
}
