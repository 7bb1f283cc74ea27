package dev.cachette.hashicorp.provider;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySourceProvider;
import dev.cachette.hashicorp.Transit;

/** Takes {@code hcvault} URIs. */
public final class TransitProvider implements KeySourceProvider {
  @Override
  public String scheme() {
    return "hcvault";
  }

  @Override
  public KeySource at(String uri) {
    return Transit.at(uri);
  }
}
