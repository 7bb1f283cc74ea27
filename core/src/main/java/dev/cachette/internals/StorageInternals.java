package dev.cachette.internals;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Storage;
import dev.cachette.codec.ItemValues;
import dev.cachette.context.StorageParts;
import dev.cachette.context.VaultContext;
import dev.cachette.lease.LeaseStore;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.scope.Scope;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** The parts behind a {@link Storage}, for the features that are built over one. */
public final class StorageInternals {
  private final StorageParts<Item<?>, Items> parts;

  @SuppressWarnings("unchecked") // Storage is sealed, and its one implementation has these types.
  public StorageInternals(Storage storage) {
    parts = (StorageParts<Item<?>, Items>) storage;
  }

  public VaultContext context() {
    return parts.context();
  }

  /**
   * Has a refresher closed with the vault, and keeps the storage from being synced. Running the
   * result undoes both.
   */
  public Runnable registerRefresher(Runnable close) {
    Runnable release = context().scopes().claims.claim(scope().base().layout(), false);
    Runnable withdraw = scheduler().onClose(close);
    return () -> {
      withdraw.run();
      release.run();
    };
  }

  public Scope scope() {
    return parts.scope();
  }

  public Duration timeout() {
    return parts.timeout();
  }

  public Scheduler scheduler() {
    return parts.context().scheduler();
  }

  public VaultClock clock() {
    return parts.context().clock();
  }

  /** Returns where the leases on this storage's refreshes are kept. */
  public LeaseStore leases() {
    return parts.context().leases(scope().base().layout().leases());
  }

  @SuppressWarnings("unchecked") // They are made from the item's own schema.
  public <T> ItemValues<T> valuesOf(Item<T> item) {
    return (ItemValues<T>) parts.valuesOf(item);
  }

  /** Reads as {@link Storage#get} does, and shows the entry to an observer, if there is one. */
  @SuppressWarnings("unchecked") // It is decoded by the item's own schema.
  public <T> Optional<T> get(Item<T> item, Consumer<Entry> observer) {
    return (Optional<T>) parts.get(item, observer);
  }

  /** Runs a transaction whose body has both the typed calls and the entries under them. */
  public <R> R transact(BiFunction<Items, Draft, R> body) {
    return transact(UnaryOperator.identity(), body);
  }

  /** Does the same with one more layer's rule on top. */
  public <R> R transact(UnaryOperator<Draft> layer, BiFunction<Items, Draft, R> body) {
    return scope()
        .transact(
            timeout(),
            below -> {
              Draft draft = layer.apply(below);
              return body.apply(parts.itemsOver(draft), draft);
            });
  }
}
