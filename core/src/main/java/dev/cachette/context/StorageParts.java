package dev.cachette.context;

import dev.cachette.codec.ItemValues;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.scope.Scope;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What the one implementation of {@code Storage} offers to the packages above the API. The API's
 * own types are parameters, since this package lies below them.
 *
 * @param <I> the type of items
 * @param <X> what a transaction's body is given
 */
public interface StorageParts<I, X> {
  VaultContext context();

  Scope scope();

  Duration timeout();

  ItemValues<?> valuesOf(I item);

  /** Reads as {@code Storage.get} does, and shows the entry to an observer, if there is one. */
  Optional<?> get(I item, Consumer<Entry> observer);

  /** Returns typed calls on a draft, with the storage's interceptors and time to live. */
  X itemsOver(Draft draft);
}
