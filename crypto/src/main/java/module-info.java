import org.jspecify.annotations.NullMarked;

/** Key sources, and the cryptography under a vault. It knows no backend and no JSON. */
@NullMarked
module dev.cachette.crypto {
  requires transitive org.jspecify;
  requires org.bouncycastle.provider;
  requires static com.sun.jna;
  requires static de.mkammerer.argon2.nolibs;

  exports dev.cachette.crypto;
  exports dev.cachette.error;
  exports dev.cachette.crypto.argon2 to
      dev.cachette.cli;
  exports dev.cachette.crypto.envelope to
      dev.cachette;
  exports dev.cachette.crypto.file to
      dev.cachette,
      dev.cachette.hashicorp,
      dev.cachette.pkcs11,
      dev.cachette.keystore,
      dev.cachette.sqlite,
      dev.cachette.cli;
  exports dev.cachette.crypto.keyring to
      dev.cachette;
  exports dev.cachette.crypto.primitive to
      dev.cachette,
      dev.cachette.keystore;
  exports dev.cachette.crypto.wire to
      dev.cachette,
      dev.cachette.sqlite,
      dev.cachette.cli;

  uses dev.cachette.crypto.KeySourceProvider;
}
