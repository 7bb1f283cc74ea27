package dev.cachette.crypto;

import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/**
 * Finds the provider for a key's URI. No message quotes it, as someone may have put a token in it.
 */
final class KeyUris {
  private static final Map<String, String> ARTIFACTS =
      Map.of("aws-kms", "aws", "hcvault", "hashicorp", "pkcs11", "pkcs11");

  private KeyUris() {}

  static KeySource resolve(String uri) {
    String scheme = uri.substring(0, Math.max(0, uri.indexOf(':'))).toLowerCase(Locale.ROOT);
    return Stream.of(
            ServiceLoader.load(KeySourceProvider.class, KeyUris.class.getClassLoader()),
            ServiceLoader.load(KeySourceProvider.class))
        .flatMap(ServiceLoader::stream)
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.scheme().equals(scheme))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    ARTIFACTS.containsKey(scheme)
                        ? "This kind of key needs the artifact dev.cachette:cachette-"
                            + ARTIFACTS.get(scheme)
                            + ". Add it to the dependencies."
                        : "A key's URI starts with aws-kms://, hcvault:// or pkcs11:."))
        .at(uri);
  }
}
