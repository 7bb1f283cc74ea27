package dev.cachette;

import dev.cachette.scope.QuotaLayer;
import dev.cachette.scope.RateLayer;
import dev.cachette.scope.Scope;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.function.UnaryOperator;

/**
 * Limits on one storage. Immutable; start from {@link #NONE}. An item's size is the bytes of its
 * name plus those of its encoded value. Removals, and writes that add nothing to a total, are
 * always allowed.
 *
 * <p>Totals are exact across processes as long as every writer has the quota. A namespace of over
 * 500 items keeps its totals in a record, and is counted again only once an hour, or before a write
 * is refused.
 */
public final class Quota {
  /** No limit at all. */
  public static final Quota NONE =
      new Quota(
          QuotaLayer.UNLIMITED,
          QuotaLayer.UNLIMITED,
          QuotaLayer.UNLIMITED,
          UnaryOperator.identity());

  private final long bytes;
  private final long itemBytes;
  private final long items;
  private final UnaryOperator<Scope> rate;

  private Quota(long bytes, long itemBytes, long items, UnaryOperator<Scope> rate) {
    if (bytes < 0 || itemBytes < 0 || items < 0) {
      throw new IllegalArgumentException("A quota cannot be negative.");
    }
    this.bytes = bytes;
    this.itemBytes = itemBytes;
    this.items = items;
    this.rate = rate;
  }

  /** Limits the size of all items together. */
  public Quota maxBytes(long limit) {
    return new Quota(limit, itemBytes, items, rate);
  }

  /** Limits the size of each item. */
  public Quota maxItemBytes(long limit) {
    return new Quota(bytes, limit, items, rate);
  }

  /** Limits the number of items. */
  public Quota maxItems(long limit) {
    return new Quota(bytes, itemBytes, limit, rate);
  }

  /**
   * Limits the commits that set a value, in any period of this length. They are counted in memory,
   * apart for each call of {@link Storage#withQuota}.
   */
  public Quota maxWrites(int limit, Duration period) {
    if (limit < 1) {
      throw new IllegalArgumentException("A rate must allow at least one write.");
    }
    Deadline.positive(period, "A period");
    return new Quota(bytes, itemBytes, items, scope -> new RateLayer(scope, limit, period));
  }

  Scope over(Scope scope) {
    return rate.apply(new QuotaLayer(scope, bytes, itemBytes, items));
  }
}
