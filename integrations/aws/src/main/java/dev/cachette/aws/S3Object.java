package dev.cachette.aws;

import static java.util.Objects.requireNonNullElse;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ObjectStore;
import dev.cachette.backend.ReadOnlyException;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** One object, read with If-None-Match and written with If-Match. */
final class S3Object implements ObjectStore {
  private static final String NO_SUCH_TAG = '"' + "0".repeat(32) + '"';

  /** More than a vault may have, so that a wrong key does not fill the heap. */
  private static final int MOST_READ = (64 << 20) + 1;

  private final S3Client client;
  private final String bucket;
  private final String key;
  private volatile boolean trusted;

  S3Object(S3Client client, String bucket, String key) {
    this.client = client;
    this.bucket = bucket;
    this.key = key;
  }

  @Override
  public Optional<Version> read(@Nullable Version known, Duration timeout) throws IOException {
    try (ResponseInputStream<GetObjectResponse> in =
        client.getObject(
            request ->
                request
                    .bucket(bucket)
                    .key(key)
                    .ifNoneMatch(known == null ? null : known.tag())
                    .overrideConfiguration(
                        limits -> limits.apiCallTimeout(atLeastAMilli(timeout))))) {
      byte[] bytes = in.readNBytes(MOST_READ);
      if (bytes.length == MOST_READ) {
        in.abort();
      }
      return Optional.of(new Version(bytes, in.response().eTag()));
    } catch (S3Exception e) {
      if (e.statusCode() == 304 && known != null) {
        return Optional.of(known);
      } else if (code(e).equals("NoSuchKey")) {
        return Optional.empty();
      }
      throw refused(e);
    }
  }

  @Override
  public boolean replace(@Nullable String tag, byte[] bytes, Duration timeout) throws IOException {
    if (trusted) {
      return put(tag, bytes, timeout);
    }
    Version current;
    try {
      current = tryConditions(timeout);
    } catch (IOException | SdkException e) {
      throw new BackendUnavailableException(
          this
              + " did not answer ("
              + e.getClass().getSimpleName()
              + "). Nothing was written. Try again.");
    }
    return put(tag == null && current.bytes().length == 0 ? current.tag() : tag, bytes, timeout);
  }

  /**
   * Writes the object's own content again under conditions that are false, which changes nothing
   * even if they are ignored. An empty object holds no vault.
   */
  private Version tryConditions(Duration timeout) throws IOException {
    Optional<Version> found = read(null, timeout);
    if (found.isEmpty()) {
      put(null, new byte[0], timeout);
      found = read(null, timeout);
    }
    Version current = found.orElseThrow(() -> new IOException("It kept nothing."));
    if (put(null, current.bytes(), timeout) || put(NO_SUCH_TAG, current.bytes(), timeout)) {
      throw new BackendUnavailableException(
          this
              + " is in a store that ignores If-Match or If-None-Match, where writers would undo each other's changes. Nothing was written. Use a store with conditional writes.");
    }
    trusted = true;
    return current;
  }

  private boolean put(@Nullable String tag, byte[] bytes, Duration timeout) {
    try {
      client.putObject(
          request ->
              request
                  .bucket(bucket)
                  .key(key)
                  .ifMatch(tag)
                  .ifNoneMatch(tag == null ? "*" : null)
                  .overrideConfiguration(limits -> limits.apiCallTimeout(atLeastAMilli(timeout))),
          RequestBody.fromBytes(bytes));
      return true;
    } catch (S3Exception e) {
      // After a retry, an earlier attempt may have applied whatever the last one was told.
      if (requireNonNullElse(e.numAttempts(), 1) > 1
          || (e.statusCode() >= 500 && e.statusCode() != 501)) {
        throw e;
      }
      if (e.statusCode() == 412 || e.statusCode() == 409 || code(e).equals("NoSuchKey")) {
        return false;
      }
      throw code(e).equals("AccessDenied")
          ? new ReadOnlyException(
              this + " may not be written, so nothing was. Allow s3:PutObject on it.")
          : refused(e);
    }
  }

  private static Duration atLeastAMilli(Duration timeout) {
    return timeout.plusMillis(1);
  }

  private static String code(S3Exception e) {
    return e.awsErrorDetails() == null
        ? ""
        : requireNonNullElse(e.awsErrorDetails().errorCode(), "");
  }

  /** The SDK's message may quote the request's signature. */
  private BackendUnavailableException refused(S3Exception e) {
    return new BackendUnavailableException(
        "%s was refused with status %d %s. Nothing was written. Check the bucket, the region, the credentials, and the rights s3:GetObject and s3:ListBucket."
            .formatted(this, e.statusCode(), code(e)));
  }

  @Override
  public String toString() {
    return "s3://" + bucket + "/" + key;
  }
}
