package dev.cachette.crypto.argon2;

import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Bouncy Castle's code, which takes its memory from the heap. */
final class JavaEngine implements Argon2Engine {
  @Override
  public byte[] hash(
      byte[] password,
      byte[] salt,
      byte[] key,
      byte[] associated,
      int memoryKiB,
      int passes,
      int lanes) {
    Argon2BytesGenerator generator = new Argon2BytesGenerator();
    generator.init(
        new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
            .withVersion(Argon2Parameters.ARGON2_VERSION_13)
            .withMemoryAsKB(memoryKiB)
            .withIterations(passes)
            .withParallelism(lanes)
            .withSalt(salt)
            .withSecret(key)
            .withAdditional(associated)
            .build());
    byte[] hash = new byte[OUTPUT];
    generator.generateBytes(password, hash);
    return hash;
  }
}
