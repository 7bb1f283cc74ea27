package dev.cachette.keystore.linux;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.platform.KeystoreErrors;
import java.security.GeneralSecurityException;
import java.security.ProviderException;
import javax.crypto.Cipher;
import org.freedesktop.dbus.DBusPath;
import org.freedesktop.dbus.types.Variant;
import org.jspecify.annotations.Nullable;

/** How secrets cross the bus: encrypted, unless the service says that it cannot do that. */
final class TransferSession {
  private static final int MOST_TRIES = 8;

  private final DBusPath path;
  private final @Nullable TransportCipher cipher;
  private final byte[] peer;

  private TransferSession(String path, @Nullable TransportCipher cipher, byte[] peer) {
    this.path = new DBusPath(path);
    this.cipher = cipher;
    this.peer = peer;
  }

  /** One session in 128 has a key that the two sides may not agree on, so it is passed over. */
  static TransferSession open(SessionBus bus) {
    TransferSession session = openAny(bus);
    for (int tries = 0; tries < MOST_TRIES && session.isAmbiguous(); tries++) {
      session = openAny(bus);
    }
    return session;
  }

  private boolean isAmbiguous() {
    try {
      return cipher != null && cipher.isAmbiguous(peer);
    } catch (GeneralSecurityException | ProviderException e) {
      throw faulty(e);
    }
  }

  private static TransferSession openAny(SessionBus bus) {
    TransportCipher cipher;
    try {
      cipher = new TransportCipher();
    } catch (GeneralSecurityException e) {
      throw KeystoreErrors.unavailable(
          "This JVM lacks the 1024-bit Diffie-Hellman that the Secret Service needs.", e);
    }
    DbusReply encrypted =
        bus.callService(
            "OpenSession",
            "sv",
            TransportCipher.ALGORITHM,
            new Variant<>(cipher.publicKey(), "ay"));
    if (!encrypted.failedWith("NotSupported")) {
      return new TransferSession(encrypted.path(1), cipher, encrypted.bytes(0));
    }
    if (DbusLogging.showsMessages()) {
      throw KeystoreErrors.unavailable(
          "This Secret Service cannot encrypt secrets on the bus, and debug logging would record"
              + " them. Set the org.freedesktop.dbus loggers to INFO.");
    }
    DbusReply plain = bus.callService("OpenSession", "sv", "plain", new Variant<>(""));
    return new TransferSession(plain.path(1), null, new byte[0]);
  }

  DBusPath path() {
    return path;
  }

  boolean encrypted() {
    return cipher != null;
  }

  /** Returns the specification's Secret structure. */
  Object[] wrap(byte[] text) {
    byte[] iv = Randomness.bytes(cipher == null ? 0 : TransportCipher.BLOCK);
    return new Object[] {path, iv, apply(Cipher.ENCRYPT_MODE, iv, text), "text/plain"};
  }

  byte[] unwrap(DbusReply secret) {
    return apply(Cipher.DECRYPT_MODE, secret.bytes(1), secret.bytes(2));
  }

  private byte[] apply(int mode, byte[] iv, byte[] input) {
    try {
      return cipher == null ? input : cipher.apply(mode, peer, iv, input);
    } catch (GeneralSecurityException | ProviderException e) {
      throw faulty(e);
    }
  }

  private static KeystoreUnavailableException faulty(Exception e) {
    return KeystoreErrors.unavailable(
        "The Secret Service's encryption on the bus is faulty. Try again, or update it.", e);
  }
}
