package dev.cachette.refresh;

import dev.cachette.Expiry;
import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Storage;
import dev.cachette.internals.StorageInternals;
import dev.cachette.lease.Lease;
import dev.cachette.lease.StoredLease;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Draft;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Deadline;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The item that is refreshed, and the transactions on it. */
record RefreshedItem<T>(
    Storage storage, StorageInternals internals, Item<T> item, RefreshPolicy policy) {
  /**
   * A stored value, expired or not. Neither is there if it is absent, and no value if it is passed
   * over as invalid.
   */
  record StoredState<T>(Optional<T> value, UUID writeId, long expires) {
    boolean absent() {
      return writeId.equals(StoredLease.NO_SUBJECT);
    }

    boolean usableAt(long now, UUID rejected) {
      return value.isPresent() && now < expires && !writeId.equals(rejected);
    }
  }

  void report(Throwable failure) {
    internals.scheduler().report(failure, policy.onFailure());
  }

  /** Returns a name for the user's locker, which is as blind as the record's id. */
  String lockName() {
    StoredScope base = internals.scope().base();
    return "refresh/"
        + base.sibling(ScopeLayout.reserved("refresh", base.group().first().toString()))
            .id(item.name());
  }

  /** Runs a transaction in which an expired value still shows. */
  <R> R transact(BiFunction<Items, Draft, R> body) {
    return internals.transact(KeptValuesDraft::new, body);
  }

  StoredState<T> read(Items items, Draft draft) {
    Entry entry = draft.get(item.name());
    return entry == null
        ? new StoredState<>(Optional.empty(), StoredLease.NO_SUBJECT, 0)
        : new StoredState<>(items.get(item), entry.writeId(), entry.expires());
  }

  void write(Items items, Draft draft, T value, long expires) {
    items.set(item, value, Expiry.at(Instant.ofEpochMilli(expires)));
    keep(draft);
  }

  static boolean needsKeeping(Entry entry) {
    return entry.keptUntil() == entry.expires() && entry.expires() != Entry.NEVER;
  }

  /** Has the stored value kept past its expiry, if it is not yet. Returns its entry. */
  @Nullable Entry keep(Draft draft) {
    Entry entry = draft.own(item.name());
    if (entry != null && needsKeeping(entry)) {
      draft.rewrite(entry.withKeptUntil(Deadline.plus(entry.expires(), policy.keep())));
    }
    return entry;
  }

  /**
   * Stores a loader's answer unless a user's write or removal came first. The issuer may have
   * revoked the previous value, so nothing else stops it: not a re-seal, which keeps the write id,
   * and not a purge, which unlike a removal leaves the lease.
   */
  void store(Loaded<T> loaded, long expires, UUID replaced, Lease lease) {
    transact(
        (items, draft) -> {
          Entry entry = draft.own(item.name());
          if (entry == null ? lease.ownedIn(draft) : entry.writeId().equals(replaced)) {
            if (loaded.value != null) {
              write(items, draft, loaded.value, expires);
            } else if (entry != null) {
              items.remove(item);
            }
          }
          lease.releaseIn(draft);
          return true;
        });
  }

  /** Makes the next read go to the backend, in case the notice of a write is late. */
  void uncache() {
    internals.scope().sources().forEach(source -> source.announceChange(item.name()));
  }
}
