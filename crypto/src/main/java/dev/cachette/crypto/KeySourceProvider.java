package dev.cachette.crypto;

/**
 * Lets {@link KeySource#at} find a kind of key service. An implementation has a public constructor
 * without parameters, and is registered for {@link java.util.ServiceLoader}. Making one should load
 * no client library.
 */
public interface KeySourceProvider {
  /** Returns the scheme that it takes, in lower case and without the colon. */
  String scheme();

  /**
   * Returns the source for a key's URI, without contacting the service.
   *
   * @throws IllegalArgumentException if the URI is malformed. The message must not quote it.
   */
  KeySource at(String uri);
}
