package dev.cachette.aws;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import java.net.URI;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A vault of at most 64 MiB in one object of S3, or of a store with the same conditional writes. A
 * store that ignores the conditions is refused at the first write. Instances are immutable.
 */
public final class S3 implements Backend {
  private static final Pattern ADDRESS =
      Pattern.compile(
          "(?i:s3)://([a-z0-9][a-z0-9.-]*)/([^?]+)(?:\\?endpoint=(https?://[\\w.:\\[\\]-]+))?");
  private final Supplier<S3Client> clients;
  private final boolean owned;
  private final String bucket;
  private final String key;
  private final Duration poll;

  private S3(Supplier<S3Client> clients, boolean owned, String bucket, String key, Duration poll) {
    this.clients = clients;
    this.owned = owned;
    this.bucket = requireNonNull(bucket);
    this.key = requireNonNull(key);
    this.poll = poll;
  }

  /** Uses your client, which it never closes. */
  public static S3 using(S3Client client, String bucket, String key) {
    requireNonNull(client);
    return new S3(() -> client, false, bucket, key, Duration.ofSeconds(2));
  }

  /**
   * Uses {@code s3://BUCKET/KEY}, with the region and credentials that the SDK finds by itself. For
   * another store, add {@code ?endpoint=https://HOST}.
   *
   * @throws IllegalArgumentException if the address is malformed. The message does not quote it.
   */
  public static S3 at(String address) {
    Matcher parts = ADDRESS.matcher(address);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "An S3 address is s3://BUCKET/KEY, with no credentials, and with ?endpoint=https://HOST for another store.");
    }
    String endpoint = parts.group(3);
    return new S3(
        () -> endpoint == null ? S3Client.create() : compatible(URI.create(endpoint)),
        true,
        parts.group(1),
        parts.group(2),
        Duration.ofSeconds(2));
  }

  /** Other stores often lack host names for buckets, and mishandle the SDK's trailing checksums. */
  static S3Client compatible(URI endpoint) {
    return S3Client.builder()
        .endpointOverride(endpoint)
        .forcePathStyle(true)
        .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
        .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false))
        .build();
  }

  /**
   * Returns this vault, set to look for others' changes this often while it has a cache or a
   * watcher. Each look is one request. The default is 2 seconds.
   */
  public S3 pollingEvery(Duration interval) {
    return new S3(clients, owned, bucket, key, requireNonNull(interval));
  }

  @Override
  public Session connect(Duration timeout) {
    S3Client client;
    try {
      client = clients.get();
    } catch (SdkException e) {
      throw new BackendUnavailableException(
          "No client can be made for "
              + this
              + ". Set AWS_REGION, and check that the SDK has an HTTP client.");
    }
    Session session = Backend.inObject(new S3Object(client, bucket, key), poll).connect(timeout);
    return owned ? new OwningSession(session, client) : session;
  }

  @Override
  public String toString() {
    return "s3://" + bucket + "/" + key;
  }

  /** A session that closes the client that was made for it. */
  private record OwningSession(Session session, S3Client client) implements Session {
    @Override
    public Optional<StoredRecord> read(RecordId id) {
      return session.read(id);
    }

    @Override
    public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
      return session.readAll(ids);
    }

    @Override
    public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
      return session.scan(first, last, limit);
    }

    @Override
    public void checkIntegrity() {
      session.checkIntegrity();
    }

    @Override
    public boolean commit(Batch batch, Duration timeout) {
      return session.commit(batch, timeout);
    }

    @Override
    public void subscribe(Listener listener) {
      session.subscribe(listener);
    }

    @Override
    public long purge(long cutoffMillis) {
      return session.purge(cutoffMillis);
    }

    @Override
    public void close() {
      try (client) {
        session.close();
      }
    }
  }
}
