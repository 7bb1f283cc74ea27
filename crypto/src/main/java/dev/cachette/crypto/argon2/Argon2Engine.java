package dev.cachette.crypto.argon2;

/** One implementation of Argon2id, version 1.3. */
interface Argon2Engine {
  int OUTPUT = 32;

  /** Vaults leave {@code key} and {@code associated} empty; RFC 9106's known answer does not. */
  byte[] hash(
      byte[] password,
      byte[] salt,
      byte[] key,
      byte[] associated,
      int memoryKiB,
      int passes,
      int lanes);
}
