import org.jspecify.annotations.NullMarked;

/** A key in an HSM or another PKCS#11 token as a key source. */
@NullMarked
module dev.cachette.pkcs11 {
  requires transitive dev.cachette.crypto;
  requires com.sun.jna;
  requires jdk.crypto.cryptoki;

  exports dev.cachette.pkcs11;

  provides dev.cachette.crypto.KeySourceProvider with
      dev.cachette.pkcs11.provider.Pkcs11Provider;
}
