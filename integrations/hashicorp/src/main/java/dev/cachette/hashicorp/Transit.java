package dev.cachette.hashicorp;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.WrappedKey;
import java.net.http.HttpClient;
import java.util.function.Supplier;

/**
 * Key sources whose key stays in the transit engine of HashiCorp Vault or OpenBao. Their slots are
 * of the kind {@code hcvault}.
 */
public final class Transit {
  private Transit() {}

  /**
   * Uses {@code hcvault://HOST:PORT/MOUNT/keys/NAME}, over TLS. The options are {@code token-file},
   * {@code cacert}, {@code namespace}, and {@code tls=false} for an agent on the loopback address.
   * Without a file, the token is {@code VAULT_TOKEN} or {@code BAO_TOKEN}, or else in {@code
   * ~/.vault-token}. It is read for each call.
   *
   * @throws IllegalArgumentException if the URI is malformed, or holds a token
   */
  public static KeySource at(String uri) {
    TransitUri key = TransitUri.parse(uri);
    return source(new TransitClient(key, key::newClient, key::token));
  }

  /**
   * Does the same with your own client, which should follow no redirect, and your own way to a
   * token.
   */
  public static KeySource at(String uri, HttpClient client, Supplier<String> token) {
    requireNonNull(client);
    return source(new TransitClient(TransitUri.parse(uri), () -> client, requireNonNull(token)));
  }

  private static KeySource source(TransitClient client) {
    return WrappedKey.of("hcvault", client::encrypt, client::decrypt);
  }
}
