package dev.cachette.pkcs11;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.Provider;
import java.security.ProviderException;
import java.security.Security;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import org.jspecify.annotations.Nullable;

/**
 * A key source whose key never leaves a PKCS#11 token. A slot's secret is the HMAC-SHA-256 of its
 * ids under that key, so the token must offer that mechanism. Enrolling makes the key if it is
 * absent. The process stays logged in to the token, as other code may be using it.
 */
public final class Pkcs11 implements KeySource {
  /** The JDK cannot close a provider, so there is one for each key. */
  private static final Map<String, Provider> PROVIDERS = new HashMap<>();

  private final Pkcs11Uri uri;
  private final Supplier<char @Nullable []> pin;

  private Pkcs11(Pkcs11Uri uri, Supplier<char @Nullable []> pin) {
    this.uri = uri;
    this.pin = pin;
  }

  /**
   * Uses {@code pkcs11:token=LABEL;object=LABEL?module-path=LIBRARY&pin-source=file:FILE}, as in
   * RFC 7512.
   *
   * @throws IllegalArgumentException if the URI is malformed, or holds a PIN
   */
  public static Pkcs11 at(String uri) {
    Pkcs11Uri parsed = Pkcs11Uri.parse(uri);
    return new Pkcs11(parsed, parsed::pin);
  }

  /** Returns a source that asks a callback for the PIN, and wipes the answer. */
  public Pkcs11 withPin(Supplier<char[]> callback) {
    return new Pkcs11(uri, callback);
  }

  @Override
  public String kind() {
    return "pkcs11";
  }

  @Override
  public Enrolment enrol(Binding slot) {
    return new Enrolment(secret(slot, true), new byte[0]);
  }

  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    return secret(slot, false);
  }

  @Override
  public Argon2Cost cost() {
    return Argon2Cost.MINIMUM;
  }

  private byte[] secret(Binding slot, boolean mayCreate) {
    char[] given = pin.get();
    try {
      synchronized (PROVIDERS) {
        Provider provider =
            PROVIDERS.computeIfAbsent(uri.configuration(TokenSlots.find(uri)), Pkcs11::provider);
        KeyStore token = KeyStore.getInstance("PKCS11", provider);
        token.load(null, given);
        Key key = token.getKey(uri.object(), null);
        if (key == null && !mayCreate) {
          throw new KeyMissingException(
              "Key missing: there is no "
                  + uri
                  + ". If it was deleted, open the vault with another slot.");
        }
        Mac mac = Mac.getInstance("HmacSHA256", provider);
        mac.init(
            key == null ? KeyGenerator.getInstance("HmacSHA256", provider).generateKey() : key);
        return mac.doFinal(
            ("dev.cachette.Slot/" + slot.vaultId() + "/" + slot.slotId()).getBytes(US_ASCII));
      }
    } catch (GeneralSecurityException | IOException | ProviderException e) {
      throw failure(e);
    } finally {
      if (given != null) {
        Arrays.fill(given, '\0');
      }
    }
  }

  private static Provider provider(String configuration) {
    Provider unconfigured = Security.getProvider("SunPKCS11");
    if (unconfigured == null) {
      throw new KeystoreUnavailableException(
          "This Java runtime lacks the module jdk.crypto.cryptoki.");
    }
    return unconfigured.configure(configuration);
  }

  /**
   * The JDK gives a token's error code only as a message. A refused PIN is not tried for other
   * slots, which could lock the token.
   */
  private KeystoreUnavailableException failure(Exception thrown) {
    Throwable root = thrown;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String code = String.valueOf(root.getMessage());
    Reason reason =
        code.matches("CKR_(PIN_(LOCKED|EXPIRED)|KEY_FUNCTION_NOT_PERMITTED).*")
            ? Reason.DISABLED
            : code.startsWith("CKR_PIN_") || code.contains("password")
                ? Reason.DENIED
                : code.startsWith("CKR_SESSION_COUNT") ? Reason.THROTTLED : Reason.OTHER;
    return new KeystoreUnavailableException(
        reason,
        "Cannot use the "
            + uri
            + " ("
            + code
            + "). "
            + (reason == Reason.DENIED
                ? "Check the PIN, which pin-source=file:FILE gives."
                : "Check the token, and that the key may sign with HMAC-SHA-256."),
        new CancellationException());
  }

  @Override
  public String toString() {
    return "Pkcs11[" + uri + "]";
  }
}
