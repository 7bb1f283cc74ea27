package dev.cachette.hashicorp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import dev.cachette.error.WrongSecretException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** The two calls of the transit API, and what their errors mean. */
record TransitClient(TransitUri key, Callable<HttpClient> clients, Supplier<String> tokens) {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final ObjectMapper JSON = new ObjectMapper();

  byte[] encrypt(byte[] secret, byte[] context) throws Exception {
    return call("encrypt", "plaintext", Base64.getEncoder().encodeToString(secret), context)
        .required("ciphertext")
        .asText()
        .getBytes(US_ASCII);
  }

  byte[] decrypt(byte[] wrapped, byte[] context) throws Exception {
    return call("decrypt", "ciphertext", new String(wrapped, US_ASCII), context)
        .required("plaintext")
        .binaryValue();
  }

  private JsonNode call(String operation, String field, String value, byte[] context)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(
                URI.create(
                    key.server() + "/v1/" + key.mount() + "/" + operation + "/" + key.name()))
            .timeout(TIMEOUT)
            .header("X-Vault-Token", tokens.get())
            .POST(
                HttpRequest.BodyPublishers.ofByteArray(
                    JSON.writeValueAsBytes(Map.of(field, value, "associated_data", context))));
    Optional.ofNullable(key.options().get("namespace"))
        .ifPresent(namespace -> request.header("X-Vault-Namespace", namespace));
    HttpResponse<String> answer =
        clients.call().send(request.build(), HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() != 200) {
      throw failure(answer.statusCode(), answer.body());
    }
    return JSON.readTree(answer.body()).required("data");
  }

  /** The server's own words are not passed on, as they may quote the request. */
  private CachetteException failure(int status, String said) {
    if (status == 403) {
      return refused(Reason.DENIED, "the token is not valid, or its policy does not allow this");
    } else if (status == 429) {
      return refused(Reason.THROTTLED, "a rate limit was reached. Try again later");
    } else if (said.contains("encryption key not found")) {
      return new KeyMissingException(
          "Key missing: "
              + key
              + " does not exist. If it was deleted, open the vault with another slot.");
    } else if (said.contains("disallowed by policy") || said.contains("soft-deleted")) {
      return refused(
          Reason.DISABLED, "it is disabled. Lower its min_decryption_version, or restore it");
    } else if (status == 400
        && said.matches("(?s).*(authentication failed|ciphertext|invalid key version).*")) {
      return new WrongSecretException(
          "This slot was not made with " + key + ". Check the key's name.");
    }
    return refused(
        Reason.OTHER,
        "the server answered with status "
            + status
            + ". Check that it is unsealed, the mount, and that the key is of an AEAD type");
  }

  private KeystoreUnavailableException refused(Reason reason, String why) {
    return new KeystoreUnavailableException(reason, "Cannot use " + key + ": " + why + ".", null);
  }
}
