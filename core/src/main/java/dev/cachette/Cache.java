package dev.cachette;

import dev.cachette.cache.RecordCache;

/** The statistics and controls of a vault's cache. Counts run from when the vault was opened. */
public final class Cache {
  private final RecordCache cache;

  Cache(RecordCache cache) {
    this.cache = cache;
  }

  /** Returns how many reads were answered from memory, of absence too. */
  public long hits() {
    return cache.hits();
  }

  /** Returns how many reads went to the backend. */
  public long misses() {
    return cache.misses();
  }

  /** Returns how many reads were given a stale value in an outage. */
  public long staleHits() {
    return cache.staleHits();
  }

  /** Returns the estimate of memory in use that the policy bounds. */
  public long bytes() {
    return cache.bytes();
  }

  /** Makes the next read of an item, in a storage of this vault, go to the backend. */
  public void invalidate(Storage storage, Item<?> item) {
    cache.invalidate(((TypedStorage) storage).scope().base().id(item.name()));
  }

  /** Drops everything, and voids the loads that are under way. */
  public void invalidateAll() {
    cache.invalidateAll();
  }
}
