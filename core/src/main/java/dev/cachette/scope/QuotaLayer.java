package dev.cachette.scope;

import dev.cachette.error.LimitExceededException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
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

  /** How much a scope holds, or by how much it changes. */
  public static final class Usage {
    private long bytes;
    private long items;

    public static Usage of(StoredScope scope) {
      Usage usage = new Usage();
      scope.forEach(
          entry -> {
            usage.count(entry, 1);
            entry.value().release();
          },
          id -> {});
      return usage;
    }

    public long bytes() {
      return bytes;
    }

    private void count(@Nullable Entry entry, int sign) {
      if (entry != null) {
        bytes += sign * entry.weight();
        items += sign;
      }
    }
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    return below.transact(
        timeout,
        draft -> {
          R result = body.apply(draft);
          if (!draft.written().isEmpty()) {
            check(draft);
          }
          return result;
        });
  }

  private void check(Draft draft) {
    Usage growth = new Usage();
    Set<String> changed = draft.changedNames();
    draft.fetch(changed);
    for (String name : changed) {
      Entry after = counted(draft, name);
      if (after != null && draft.written().contains(name)) {
        require(after.weight(), maxItemBytes, "bytes for one item");
      }
      growth.count(after, 1);
      growth.count(draft.damaged(name) ? null : draft.before(name), -1);
    }
    boolean moreBytes = growth.bytes > 0 && maxBytes != UNLIMITED;
    boolean moreItems = growth.items > 0 && maxItems != UNLIMITED;
    if (!moreBytes && !moreItems) {
      return;
    }
    if (!draft.layout().kind().oneRecord()) {
      // Every writer that grows a namespace rewrites one guard, so two cannot both take the last
      // room.
      Draft guards = draft.in(ScopeLayout.reserved("quota", ""));
      guards.fetch(List.of(draft.layout().name()));
      guards.discardIfDamaged(guards.id(draft.layout().name()));
      guards.put(
          draft.layout().name(), new EncodedValue(EncodedValue.BYTES, 1, new byte[0]), Entry.NEVER);
    }
    Usage usage = Usage.of(base());
    require(moreBytes ? usage.bytes + growth.bytes : 0, maxBytes, "bytes in all");
    require(moreItems ? usage.items + growth.items : 0, maxItems, "items");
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
