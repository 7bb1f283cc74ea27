package dev.cachette.keystore.windows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.platform.win32.WinError;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.platform.KeystoreErrors;
import dev.cachette.keystore.platform.PlatformKeystore;
import dev.cachette.keystore.platform.TimeLimit;
import dev.cachette.keystore.platform.Timeouts;
import dev.cachette.keystore.windows.DataProtection.Result;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;

/** Protects each slot's secret for the current user, and keeps the blob as the slot's hint. */
public final class Dpapi implements PlatformKeystore {
  /** Taken for a blob of another user, machine or slot. docs/keystores.md gives the basis. */
  private static final Set<Integer> NOT_OURS =
      Set.of(WinError.NTE_BAD_KEY_STATE, WinError.NTE_BAD_DATA, WinError.ERROR_INVALID_DATA);

  private final Supplier<DataProtection> windows;
  private final TimeLimit limit;

  public Dpapi(Timeouts timeouts) {
    this(Crypt32Binding::new, timeouts);
  }

  Dpapi(Supplier<DataProtection> windows, Timeouts timeouts) {
    this.windows = windows;
    limit = new TimeLimit(name(), timeouts.call());
  }

  @Override
  public String kind() {
    return "dpapi";
  }

  @Override
  public String name() {
    return "Windows DPAPI";
  }

  @Override
  public String check() {
    Binding probe = new Binding(new UUID(0, 0), "check");
    Result result = unprotect(probe, protect(probe, new byte[SECRET_LENGTH], "Cachette check"));
    if (!result.succeeded()) {
      throw refused(result);
    }
    return "protects data for this user";
  }

  @Override
  public Enrolment enrol(Binding slot, String label) {
    byte[] secret = Randomness.bytes(SECRET_LENGTH);
    try {
      return new Enrolment(secret.clone(), protect(slot, secret, label));
    } finally {
      Wipe.bytes(secret);
    }
  }

  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    // Any user of this machine can make a machine-scope blob, and so would choose the secret.
    if (!DpapiBlob.isForOneUser(hint)) {
      throw new DamagedException(
          "Slot "
              + slot.slotId()
              + " does not hold a DPAPI blob for one user, so it was tampered with. Restore the"
              + " vault from a backup, or open it with another slot.");
    }
    Result result = unprotect(slot, hint);
    if (result.succeeded()) {
      return result.output();
    }
    if (!NOT_OURS.contains(result.error())) {
      throw refused(result);
    }
    // A logon that cannot reach the user's keys gives the same codes, and mostly fails this too.
    check();
    throw KeystoreErrors.missing("this Windows account", slot);
  }

  @Override
  public void discard(Binding slot) {
    // The blob lives in the vault, and Windows stores nothing for it.
  }

  private byte[] protect(Binding slot, byte[] secret, String label) {
    Result result = limit.call(() -> windows.get().protect(secret, entropy(slot), label));
    if (!result.succeeded()) {
      throw refused(result);
    }
    if (!DpapiBlob.isForOneUser(result.output())) {
      throw KeystoreErrors.unavailable(
          "This Windows makes DPAPI blobs whose scope Cachette cannot check. Update Cachette.");
    }
    return result.output();
  }

  private Result unprotect(Binding slot, byte[] blob) {
    return limit.call(() -> windows.get().unprotect(blob, entropy(slot)));
  }

  private static byte[] entropy(Binding slot) {
    return ("dev.cachette.Slot/" + slot.vaultId() + "/" + slot.slotId()).getBytes(UTF_8);
  }

  private static KeystoreUnavailableException refused(Result result) {
    return KeystoreErrors.unavailable(
        String.format(
            "Windows DPAPI failed with error 0x%08X. It needs the user's profile and credentials,"
                + " which a service or an SSH logon by key may lack. Sign in and try again.",
            result.error()));
  }
}
