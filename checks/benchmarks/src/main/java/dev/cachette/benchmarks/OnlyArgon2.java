package dev.cachette.benchmarks;

import de.mkammerer.argon2.Argon2Factory;

/** A program that does nothing but Argon2id at a passphrase's default cost. */
final class OnlyArgon2 {
  private OnlyArgon2() {}

  static byte[] hash() {
    return Argon2Factory.createAdvanced(Argon2Factory.Argon2Types.ARGON2id)
        .pbkdf(3, 64 * 1024, 4, new byte[13], new byte[16], 32);
  }

  public static void main(String[] arguments) {
    System.out.println(hash().length);
  }
}
