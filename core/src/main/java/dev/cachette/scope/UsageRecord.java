package dev.cachette.scope;

import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.seal.IdRange;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The record that every writer who grows a namespace under a quota rewrites, so that two cannot
 * both take the last room. For a large namespace it also holds the totals. Expiry and plain
 * removals do not lower those, so they can show that a write fits, but only a count can show that
 * it does not.
 */
final class UsageRecord {
  /** Up to this many items are one page, and so are simply counted. */
  private static final int FEW = IdRange.PAGE;

  /** Writers without the quota do not raise the totals, so they are counted again this often. */
  private static final Duration TRUSTED = Duration.ofHours(1);

  private static final int LENGTH = 24;

  private record Totals(Usage usage, long counted) {}

  private final Draft guards;
  private final String name;

  UsageRecord(Draft namespace) {
    guards = namespace.in(ScopeLayout.reserved("quota", ""));
    name = namespace.layout().name();
    guards.queueFor(name);
  }

  /** Returns the totals after a transaction that grows them. They are exact unless they fit. */
  Usage grow(StoredScope namespace, Usage growth, Predicate<Usage> fits) {
    Totals known = read();
    long now = guards.now();
    boolean trusted =
        known != null
            && Math.abs(now - known.counted()) < TRUSTED.toMillis()
            && fits.test(known.usage().plus(growth));
    Totals before = known != null && trusted ? known : new Totals(Usage.of(namespace), now);
    write(before, growth);
    return before.usage().plus(growth);
  }

  /** Follows a transaction that needs no check, if there are totals to keep. */
  void adjust(Usage growth) {
    Totals known = read();
    if (known != null) {
      write(known, growth);
    }
  }

  /** Gives what was stored before the transaction, so that two quotas do not both add to it. */
  private @Nullable Totals read() {
    Entry entry = guards.damaged(name) ? null : guards.before(name);
    if (entry == null || entry.value().bytes().length < LENGTH) {
      return null;
    }
    WireReader in = new WireReader(entry.value().bytes(), "A quota's record");
    return new Totals(new Usage(in.i64(), in.i64()), in.i64());
  }

  private void write(Totals before, Usage growth) {
    Usage after = before.usage().plus(growth);
    byte[] bytes =
        after.items() <= FEW
            ? new byte[0]
            : new WireWriter(LENGTH)
                .i64(after.bytes())
                .i64(after.items())
                .i64(before.counted())
                .finish();
    guards.discardIfDamaged(guards.id(name));
    guards.put(name, new EncodedValue(EncodedValue.BYTES, 1, bytes), Entry.NEVER);
  }
}
