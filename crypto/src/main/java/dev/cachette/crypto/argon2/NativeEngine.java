package dev.cachette.crypto.argon2;

import de.mkammerer.argon2.Argon2Advanced;
import de.mkammerer.argon2.Argon2Factory;
import de.mkammerer.argon2.Argon2Version;

/** The reference C code, through argon2-jvm. No other class names that optional library. */
final class NativeEngine implements Argon2Engine {
  private final Argon2Advanced argon2 =
      Argon2Factory.createAdvanced(Argon2Factory.Argon2Types.ARGON2id);

  @Override
  public byte[] hash(
      byte[] password,
      byte[] salt,
      byte[] key,
      byte[] associated,
      int memoryKiB,
      int passes,
      int lanes) {
    if (key.length == 0 && associated.length == 0) {
      // This call hands the password to C without leaving a copy in native memory.
      return argon2.pbkdf(passes, memoryKiB, lanes, password, salt, OUTPUT);
    }
    return argon2.rawHashAdvanced(
        passes, memoryKiB, lanes, password, salt, key, associated, OUTPUT, Argon2Version.V13);
  }
}
