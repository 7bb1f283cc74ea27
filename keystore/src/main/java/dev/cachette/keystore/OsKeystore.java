package dev.cachette.keystore;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.linux.DbusLogging;
import dev.cachette.keystore.linux.SecretService;
import dev.cachette.keystore.macos.Keychain;
import dev.cachette.keystore.platform.PlatformKeystore;
import dev.cachette.keystore.platform.Timeouts;
import dev.cachette.keystore.windows.Dpapi;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;

/**
 * The current user's keystore: DPAPI on Windows, the Keychain on macOS, and the Secret Service on
 * Linux and other systems. It keeps one random 256-bit secret for each slot, never a value.
 *
 * <p>Instances are immutable and thread-safe. Making one contacts nothing, and no connection or
 * thread is held between calls, so there is nothing to close.
 *
 * <p>It is tested against GNOME Keyring, KWallet and KeePassXC. <b>The Windows binding has run only
 * under Wine, and the macOS binding not at all.</b> Give every vault a recovery key as well.
 */
public final class OsKeystore implements KeySource {
  private static final int NAME_LIMIT = 255;

  private final String app;
  private final Function<Timeouts, PlatformKeystore> platform;
  private final Timeouts timeouts;
  private final PlatformKeystore keystore;

  private OsKeystore(String app, Function<Timeouts, PlatformKeystore> platform, Timeouts timeouts) {
    this.app = app;
    this.platform = platform;
    this.timeouts = timeouts;
    this.keystore = platform.apply(timeouts);
  }

  /**
   * Returns this system's keystore. The name only labels new entries for the person who browses
   * them: it keeps no other program of the same user out.
   *
   * @throws IllegalArgumentException unless the name is 1 to 255 characters of printable text
   */
  public static OsKeystore forApp(String app) {
    return forApp(app, System.getProperty("os.name", ""), System.getenv());
  }

  static OsKeystore forApp(String app, String system, Map<String, String> environment) {
    if (requireNonNull(app, "app").isBlank()
        || app.length() > NAME_LIMIT
        || app.codePoints()
            .anyMatch(
                c -> Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE)) {
      throw new IllegalArgumentException(
          "An app's name is 1 to 255 characters of printable text, such as \"mail\".");
    }
    DbusLogging.startQuietly();
    Function<Timeouts, PlatformKeystore> platform;
    if (system.startsWith("Windows")) {
      platform = Dpapi::new;
    } else if (system.startsWith("Mac") || system.startsWith("Darwin")) {
      platform = Keychain::new;
    } else {
      platform = limits -> new SecretService(environment, limits);
    }
    return new OsKeystore(app, platform, Timeouts.DEFAULT);
  }

  /**
   * Returns a copy that waits at most this long to connect, and for each answer that needs no
   * person. The default is 10 seconds.
   *
   * @throws IllegalArgumentException unless the time is positive
   */
  public OsKeystore withTimeout(Duration timeout) {
    return new OsKeystore(app, platform, new Timeouts(timeout, timeouts.prompt()));
  }

  /**
   * Returns a copy that waits at most this long for a person to answer one of the keystore's
   * prompts. The default is 2 minutes. On macOS it limits every read and write, as any may prompt.
   *
   * @throws IllegalArgumentException unless the time is positive
   */
  public OsKeystore withPromptTimeout(Duration timeout) {
    return new OsKeystore(app, platform, new Timeouts(timeouts.call(), timeout));
  }

  /** Names the keystore for a person, such as "Secret Service". It contacts nothing. */
  public String name() {
    return keystore.name();
  }

  /**
   * Checks that the keystore answers. It shows no prompt and stores nothing.
   *
   * @return a few words on its state, such as that it is locked; for people, not for parsing
   * @throws KeystoreUnavailableException if it does not answer; the message says what to do
   */
  public String check() {
    return keystore.check();
  }

  /** Returns {@code secret-service}, {@code dpapi} or {@code keychain}. */
  @Override
  public String kind() {
    return keystore.kind();
  }

  /**
   * Draws a secret and stores it for this slot alone.
   *
   * @throws KeystoreUnavailableException if the keystore is absent, stays locked or fails
   */
  @Override
  public Enrolment enrol(Binding slot) {
    return keystore.enrol(slot, "Cachette vault key for " + app);
  }

  /**
   * Returns the slot's secret, whichever app enrolled it. It never makes one.
   *
   * @throws KeyMissingException only if the keystore is unlocked, works, and lacks the secret. On
   *     Windows it may come back, once a domain controller can be reached
   * @throws KeystoreUnavailableException if the keystore is absent, stays locked or fails
   */
  @Override
  public byte[] recover(Binding slot, byte[] hint) {
    return keystore.recover(slot, hint);
  }

  /**
   * Deletes the slot's entry, which copies of the vault share. On Windows there is none to delete.
   *
   * @throws KeystoreUnavailableException if the entry may still be there
   */
  @Override
  public void discard(Binding slot, byte[] hint) {
    keystore.discard(slot);
  }

  /** Returns the minimum, as the secret is random. */
  @Override
  public Argon2Cost cost() {
    return Argon2Cost.MINIMUM;
  }

  /** Names the app and the keystore. */
  @Override
  public String toString() {
    return "OsKeystore[" + app + ", " + name() + "]";
  }
}
