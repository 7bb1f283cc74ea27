package dev.cachette.scope;

import dev.cachette.error.LimitExceededException;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a transaction that would grow the scope past a limit. One that shrinks it always passes.
 */
public final class QuotaLayer extends ForwardingScope {
  public static final long UNLIMITED = Long.MAX_VALUE;

  private final long maxBytes;
  private final long maxItemBytes;
  private final long maxItems;

  public QuotaLayer(Scope below, long maxBytes, long maxItemBytes, long maxItems) {
    super(below);
    this.maxBytes = maxBytes;
    this.maxItemBytes = maxItemBytes;
    this.maxItems = maxItems;
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(
        timeout,
        draft -> {
          R result = body.apply(draft);
          if (!draft.changedNames().isEmpty()) {
            check(draft);
          }
          return result;
        });
  }

  private void check(Draft draft) {
    Set<String> changed = draft.changedNames();
    draft.fetch(changed);
    Usage growth = Usage.NONE;
    for (String name : changed) {
      Entry after = counted(draft, name);
      if (after != null && draft.written().contains(name)) {
        require(after.weight(), maxItemBytes, "bytes for one item");
      }
      growth =
          growth
              .plus(Usage.of(after))
              .minus(Usage.of(draft.damaged(name) ? null : draft.before(name)));
    }
    long moreBytes = maxBytes == UNLIMITED ? 0 : growth.bytes();
    long moreItems = maxItems == UNLIMITED ? 0 : growth.items();
    boolean bucket = draft.layout().kind().oneRecord();
    if (draft.written().isEmpty() || (moreBytes <= 0 && moreItems <= 0)) {
      if (!bucket && (moreBytes != 0 || moreItems != 0)) {
        new UsageRecord(draft).adjust(growth);
      }
      return;
    }
    Predicate<Usage> fits =
        total ->
            (moreBytes <= 0 || total.bytes() <= maxBytes)
                && (moreItems <= 0 || total.items() <= maxItems);
    Usage total =
        bucket ? Usage.of(base()).plus(growth) : new UsageRecord(draft).grow(base(), growth, fits);
    require(moreBytes > 0 ? total.bytes() : 0, maxBytes, "bytes in all");
    require(moreItems > 0 ? total.items() : 0, maxItems, "items");
  }

  /** A value that a refresh stores counts even if it arrives expired, since it is kept. */
  private static @Nullable Entry counted(Draft draft, String name) {

    Entry entry = draft.stored(name);
    return entry != null && entry.keptUntil() > entry.expires() ? entry : draft.own(name);
  }

  private static void require(long needed, long quota, String unit) {
    if (needed > quota) {
      throw new LimitExceededException(
          "The quota is "
              + quota
              + " "
              + unit
              + " and this write needs "
              + needed
              + ", so nothing was written. Remove something, or raise the quota.");
    }
  }
}
