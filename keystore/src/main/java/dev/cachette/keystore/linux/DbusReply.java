package dev.cachette.keystore.linux;

import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.platform.KeystoreErrors;
import java.util.Arrays;
import java.util.List;
import org.freedesktop.dbus.DBusPath;
import org.freedesktop.dbus.types.Variant;
import org.jspecify.annotations.Nullable;

/** The values that a method gave, or its error. Reading an error or a wrong type throws. */
final class DbusReply {
  private final String method;
  private final @Nullable String error;
  private final Object[] values;

  DbusReply(String method, @Nullable String error, Object[] values) {
    this.method = method;
    this.error = error;
    this.values = values;
  }

  /** Takes the last parts of error names, such as {@code NotSupported}. */
  boolean failedWith(String... names) {
    String name = error;
    return name != null && Arrays.stream(names).anyMatch(last -> name.endsWith("." + last));
  }

  /** An error's text is left out, as a service may quote what it was sent. */
  void requireSuccess() {
    if (failedWith("ServiceUnknown", "NameHasNoOwner")) {
      throw KeystoreErrors.unavailable(
          "No Secret Service is running on the session bus. Start GNOME Keyring, KWallet or"
              + " KeePassXC.");
    }
    if (error != null) {
      throw KeystoreErrors.unavailable(
          "The Secret Service refused "
              + method
              + " with "
              + error
              + ". Check that the keyring is running and unlocked, and try again.");
    }
  }

  String path(int index) {
    return as(DBusPath.class, value(index)).getPath();
  }

  List<String> paths(int index) {
    List<?> paths = as(List.class, value(index));
    return paths.stream().map(path -> as(DBusPath.class, path).getPath()).toList();
  }

  boolean succeeded() {
    return error == null;
  }

  String text(int index) {
    return as(String.class, value(index));
  }

  int number(int index) {
    return as(Integer.class, value(index));
  }

  boolean flag(int index) {
    return as(Boolean.class, value(index));
  }

  DbusReply struct(int index) {
    return new DbusReply(method, null, as(Object[].class, value(index)));
  }

  byte[] bytes(int index) {
    if (!(value(index) instanceof List<?> boxed)) {
      return as(byte[].class, value(index));
    }
    byte[] bytes = new byte[boxed.size()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = as(Byte.class, boxed.get(i));
    }
    return bytes;
  }

  private Object value(int index) {
    requireSuccess();
    if (index >= values.length) {
      throw malformed();
    }
    return values[index] instanceof Variant<?> variant ? variant.getValue() : values[index];
  }

  private <T> T as(Class<T> type, Object value) {
    if (!type.isInstance(value)) {
      throw malformed();
    }
    return type.cast(value);
  }

  private KeystoreUnavailableException malformed() {
    return KeystoreErrors.unavailable(
        "The Secret Service's answer to " + method + " is malformed. Restart or update it.");
  }
}
