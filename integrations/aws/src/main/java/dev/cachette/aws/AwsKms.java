package dev.cachette.aws;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.WrappedKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.KeystoreUnavailableException.Reason;
import dev.cachette.error.WrongSecretException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.core.SdkBytes;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.kms.KmsClient;
import software.amazon.awssdk.services.kms.model.KmsException;

/**
 * Key sources whose key stays in AWS KMS. Their slots are of the kind {@code aws-kms}. The key must
 * be symmetric.
 */
public final class AwsKms {
  private static final Pattern URI =
      Pattern.compile("(?i:aws-kms)://(arn:[a-z-]+:kms:([a-z0-9-]+):\\d+:(?:key|alias)/[\\w/-]+)");
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private AwsKms() {}

  /** Uses your client, which it never closes, and a key's ARN, id or alias. */
  public static KeySource using(KmsClient client, String key) {
    requireNonNull(client);
    return source(requireNonNull(key), call -> call.apply(client));
  }

  /**
   * Uses {@code aws-kms://ARN}, in the ARN's region and with the credentials that the SDK finds by
   * itself.
   *
   * @throws IllegalArgumentException if the URI is malformed
   */
  public static KeySource at(String uri) {
    Matcher parts = URI.matcher(uri);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "A KMS key's URI is aws-kms://arn:aws:kms:REGION:ACCOUNT:key/ID.");
    }
    Region region = Region.of(parts.group(2));
    return source(
        parts.group(1),
        call -> {
          try (KmsClient client = KmsClient.builder().region(region).build()) {
            return call.apply(client);
          }
        });
  }

  private static KeySource source(
      String key, Function<Function<KmsClient, SdkBytes>, SdkBytes> withClient) {
    Function<Function<KmsClient, SdkBytes>, byte[]> send =
        call -> {
          try {
            return withClient.apply(call).asByteArrayUnsafe();
          } catch (KmsException e) {
            throw failure(key, e);
          }
        };
    return WrappedKey.of(
        "aws-kms",
        (secret, slot) ->
            send.apply(
                client ->
                    client
                        .encrypt(
                            request ->
                                request
                                    .keyId(key)
                                    .plaintext(SdkBytes.fromByteArrayUnsafe(secret))
                                    .encryptionContext(context(slot))
                                    .overrideConfiguration(
                                        limits -> limits.apiCallTimeout(TIMEOUT)))
                        .ciphertextBlob()),
        (wrapped, slot) ->
            send.apply(
                client ->
                    client
                        .decrypt(
                            request ->
                                request
                                    .keyId(key)
                                    .ciphertextBlob(SdkBytes.fromByteArray(wrapped))
                                    .encryptionContext(context(slot))
                                    .overrideConfiguration(
                                        limits -> limits.apiCallTimeout(TIMEOUT)))
                        .plaintext()));
  }

  private static Map<String, String> context(byte[] slot) {
    return Map.of("cachette", new String(slot, US_ASCII));
  }

  private static CachetteException failure(String key, KmsException e) {
    String code = String.valueOf(e.awsErrorDetails().errorCode());
    String start = "The KMS key " + key + " gave " + code + ". ";
    return switch (code) {
      case "NotFoundException" ->
          new KeyMissingException(start + "If it was deleted, open the vault with another slot.");
      case "IncorrectKeyException", "InvalidCiphertextException" ->
          new WrongSecretException(start + "This slot was not made with it.");
      case "DisabledException", "KMSInvalidStateException" ->
          new KeystoreUnavailableException(
              Reason.DISABLED, start + "Enable it, or cancel its deletion.", null);
      case "AccessDeniedException",
          "UnrecognizedClientException",
          "InvalidSignatureException",
          "ExpiredTokenException" ->
          new KeystoreUnavailableException(
              Reason.DENIED,
              start
                  + "Check the credentials, and that they allow kms:Decrypt, and kms:Encrypt for a new slot.",
              null);
      default ->
          new KeystoreUnavailableException(
              e.isThrottlingException() ? Reason.THROTTLED : Reason.OTHER,
              start + "Try again later.",
              null);
    };
  }
}
