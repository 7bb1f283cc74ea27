package dev.cachette.pkcs11.provider;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySourceProvider;
import dev.cachette.pkcs11.Pkcs11;

/** Takes {@code pkcs11} URIs. */
public final class Pkcs11Provider implements KeySourceProvider {
  @Override
  public String scheme() {
    return "pkcs11";
  }

  @Override
  public KeySource at(String uri) {
    return Pkcs11.at(uri);
  }
}
