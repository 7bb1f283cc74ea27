package dev.cachette;

import dev.cachette.cache.RecordCache;
import dev.cachette.context.VaultContext;
import dev.cachette.timing.Deadline;
import java.time.Duration;

/** How much plaintext a vault may keep in memory, and for how long. Immutable. */
public final class CachePolicy {
  private final long maxBytes;
  private final Duration maxAge;
  private final Duration staleFor;

  private CachePolicy(long maxBytes, Duration maxAge, Duration staleFor) {
    this.maxBytes = maxBytes;
    this.maxAge = maxAge;
    this.staleFor = staleFor;
  }

  /** Bounds the cache by an estimate of its memory. Values are kept for at most five minutes. */
  public static CachePolicy ofBytes(long maxBytes) {
    if (maxBytes < 1) {
      throw new IllegalArgumentException("A cache's size must be positive.");
    }
    return new CachePolicy(maxBytes, Duration.ofMinutes(5), Duration.ZERO);
  }

  /** Sets how long after it was read a value is read again, even if no notice has come. */
  public CachePolicy maxAge(Duration age) {
    return new CachePolicy(maxBytes, Deadline.positive(age, "A maximum age"), staleFor);
  }

  /**
   * Lets a value be served for this long past its maximum age while the backend is unavailable. One
   * that has expired, or is known to have changed, is never served.
   */
  public CachePolicy serveStaleInOutage(Duration time) {
    return new CachePolicy(
        maxBytes, maxAge, Deadline.positive(time, "A time to serve stale values"));
  }

  RecordCache start(VaultContext context) {
    return RecordCache.start(
        context.records(), context.clock(), context.scheduler(), maxBytes, maxAge, staleFor);
  }
}
