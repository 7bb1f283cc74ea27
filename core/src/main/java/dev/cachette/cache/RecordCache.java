package dev.cachette.cache;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.ForwardingScope;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.seal.IdRange;
import dev.cachette.seal.SealedRecords;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * One vault's cache. It is looked up by name, so a hit needs no HMAC, while notices name ids. Each
 * id therefore maps to a counter that notices raise, and what was loaded under an older count is
 * void. That also voids a load that a notice overlapped.
 */
public final class RecordCache implements Backend.Listener {
  private static final int MOST_COUNTERS = 1 << 15;
  private static final int OVERHEAD = 256;
  private static final long TIDY_NANOS = 10_000_000_000L;

  /** How long stale values are served after a failure without asking the backend again. */
  private static final long RETRY_MILLIS = 1000;

  /** The generated methods are slower, and would compare the layouts' parts on every hit. */
  private record Key(ScopeLayout layout, String member) {
    @Override
    public int hashCode() {
      return 31 * layout.name().hashCode() + member.hashCode();
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key
          && member.equals(key.member)
          && (layout == key.layout || layout.equals(key.layout));
    }
  }

  /** The era counts gaps in the notices; the order tells which of two loads began later. */
  private record CachedRecord(
      RecordContent content,
      @Nullable Entry only,
      int counter,
      long count,
      long era,
      long loaded,
      long order,
      int weight) {
    /** A namespace's record is looked up by its one entry's name, so it needs no second look-up. */
    @Nullable Entry entry(String name) {
      return only == null ? content.entries().get(name) : only;
    }
  }

  private final VaultClock clock;
  private final Scheduler scheduler;
  private final long maxAge;
  private final long maxStaleAge;
  private final Cache<Key, CachedRecord> held;
  private final AtomicLongArray counters;
  private final long maxBytes;
  private final AtomicBoolean toldOfSize = new AtomicBoolean();
  private final AtomicLong era = new AtomicLong();
  private final AtomicLong loads = new AtomicLong();
  private final LongAdder hits = new LongAdder();
  private final LongAdder staleHits = new LongAdder();
  private volatile boolean hearing = true;
  private volatile long failedAt = Long.MIN_VALUE;

  private RecordCache(
      VaultClock clock, Scheduler scheduler, long maxBytes, Duration maxAge, Duration staleFor) {
    this.clock = clock;
    this.scheduler = scheduler;
    this.maxBytes = maxBytes;
    counters = new AtomicLongArray((int) Math.max(256, Math.min(MOST_COUNTERS, maxBytes >> 10)));
    this.maxAge = MILLISECONDS.convert(maxAge);
    maxStaleAge = staleFor.isZero() ? 0 : Deadline.plus(this.maxAge, staleFor);
    held =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(maxBytes)
            .weigher((Key key, CachedRecord value) -> value.weight())
            .build();
  }

  public static RecordCache start(
      SealedRecords records,
      VaultClock clock,
      Scheduler scheduler,
      long maxBytes,
      Duration maxAge,
      Duration staleFor) {
    RecordCache cache = new RecordCache(clock, scheduler, maxBytes, maxAge, staleFor);
    records.notices().listen(cache);
    records.header().onRefusal(cache::invalidateAll);
    cache.dropUnusable();
    return cache;
  }

  /** Counts each value so many times: twice if it may be held both as bytes and as a string. */
  private static long weigh(Key key, RecordContent content, int copies) {
    long bytes = OVERHEAD + 2L * (key.member().length() + key.layout().name().length());
    for (Entry entry : content.entries().values()) {
      bytes += OVERHEAD + copies * entry.weight();
    }
    return bytes;
  }

  /** Readies a record to be cached, and returns its weight. A large one is held only as bytes. */
  private int share(Key key, RecordContent content) {
    boolean roomy = weigh(key, content, 2) <= maxBytes / 4;
    content.entries().values().forEach(entry -> entry.value().share(roomy));
    long weight = weigh(key, content, roomy ? 2 : 1);
    if (weight > maxBytes && toldOfSize.compareAndSet(false, true)) {
      scheduler.report(
          new LimitExceededException(
              "A %s needs %d bytes of a cache of %d, so every read of it goes to the backend. Enlarge the cache, or store less in one record."
                  .formatted(
                      key.layout().kind().oneRecord() ? "bucket" : "value", weight, maxBytes)));
    }
    return (int) Math.min(Integer.MAX_VALUE, weight);
  }

  public Scope over(Scope uncached) {
    StoredScope scope = uncached.base();
    return new ForwardingScope(uncached) {
      @Override
      public @Nullable Entry get(String name) {
        return lookUp(scope, name);
      }
    };
  }

  private @Nullable Entry lookUp(StoredScope scope, String name) {
    scheduler.requireOpen();
    Key key = new Key(scope.layout(), scope.layout().member(name));
    CachedRecord found = held.getIfPresent(key);
    long now = clock.millis();
    if (found != null && hearing && found.era() == era.get() && usable(found, now, maxAge)) {
      hits.increment();
    } else {
      found =
          loadOrStale(scope, key, found == null || expired(found, name, now) ? null : found, now);
      now = clock.millis();
    }
    Entry entry = found.entry(name);
    return entry != null && entry.liveAt(now) ? entry : null;
  }

  /** An expired value may have been renewed, so in an outage it must not pass for absence. */
  private static boolean expired(CachedRecord value, String name, long now) {
    Entry entry = value.entry(name);
    return entry != null && !entry.liveAt(now);
  }

  private boolean usable(CachedRecord value, long now, long ageLimit) {
    return counters.get(value.counter()) == value.count()
        && now >= value.loaded()
        && now - value.loaded() < ageLimit;
  }

  private CachedRecord loadOrStale(
      StoredScope scope, Key key, @Nullable CachedRecord old, long now) {
    if (old == null || !usable(old, now, maxStaleAge)) {
      return load(scope, key, now);
    }
    if (now < failedAt || now - RETRY_MILLIS >= failedAt) {
      try {
        return load(scope, key, now);
      } catch (BackendUnavailableException | OperationTimeoutException e) {
        long later = clock.millis();
        if (!usable(old, later, maxStaleAge)) {
          throw e;
        }
        failedAt = later;
        scheduler.report(e);
      }
    }
    staleHits.increment();
    return old;
  }

  private CachedRecord load(StoredScope scope, Key key, long now) {
    RecordId id = scope.id(key.member());
    int counter = counterOf(id);
    long count = counters.get(counter);
    long startEra = era.get();
    long order = loads.incrementAndGet();
    RecordContent content;
    try {
      content = scope.load(id, key.member());
    } catch (DamagedException | SlotRevokedException | NewerFormatException e) {
      held.invalidate(key);
      throw e;
    }
    CachedRecord loaded =
        new CachedRecord(
            content,
            key.layout().kind().oneRecord() ? null : content.entries().get(key.member()),
            counter,
            count,
            startEra,
            now,
            order,
            share(key, content));
    held.asMap().merge(key, loaded, (one, other) -> one.order() > other.order() ? one : other);
    return loaded;
  }

  private int counterOf(RecordId id) {
    return Math.floorMod(id.hashCode(), counters.length());
  }

  /** Frees plaintext that could no longer be served, even if nobody asks for it again. */
  private void dropUnusable() {
    long now = clock.millis();
    held.asMap().values().removeIf(value -> !usable(value, now, Math.max(maxAge, maxStaleAge)));
    // All vaults do this at the same moments, so that one wake-up serves them all.
    scheduler.after(
        Duration.ofNanos(TIDY_NANOS - Math.floorMod(System.nanoTime(), TIDY_NANOS)),
        this::dropUnusable);
  }

  @Override
  public void changed(Collection<RecordId> ids) {
    for (RecordId id : ids) {
      counters.incrementAndGet(counterOf(id));
      if (id.equals(IdRange.HEADER)) {
        era.incrementAndGet();
      }
    }
  }

  @Override
  public void lost() {
    hearing = false;
  }

  @Override
  public void reset() {
    era.incrementAndGet();
    hearing = true;
  }

  public void invalidate(RecordId id) {
    changed(List.of(id));
  }

  public void invalidateAll() {
    for (int i = 0; i < counters.length(); i++) {
      counters.incrementAndGet(i);
    }
    held.invalidateAll();
  }

  public long hits() {
    return hits.sum();
  }

  public long misses() {
    return loads.get();
  }

  public long staleHits() {
    return staleHits.sum();
  }

  public long bytes() {
    held.cleanUp();
    return held.policy().eviction().orElseThrow().weightedSize().orElseThrow();
  }
}
