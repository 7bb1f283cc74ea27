package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.codec.ItemSchema;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.Entry;
import dev.cachette.scope.Scope;
import dev.cachette.watch.EntryChange;
import dev.cachette.watch.Watcher;
import dev.cachette.watch.Watchers;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Starts watchers, and turns their differences into typed changes. */
record TypedWatchers(Watchers watchers, Scope scope, ValuePipeline pipeline) {
  /** With {@code announce}, the first call gives the present value, changed or not. */
  <T> Watcher item(
      Item<T> item, Executor executor, Consumer<? super Change<T>> listener, boolean announce) {
    requireNonNull(listener);
    AtomicBoolean first = new AtomicBoolean(announce);
    Watcher watcher =
        watchers.create(
            scope,
            item.name(),
            requireNonNull(executor),
            change -> tell(item, change, listener, first.getAndSet(false)));
    watcher.start(announce);
    return watcher;
  }

  Watcher all(Executor executor, Consumer<? super Change<StoredValue>> listener) {
    requireNonNull(listener);
    Watcher watcher =
        watchers.create(
            scope,
            null,
            requireNonNull(executor),
            change -> tell(Item.raw(change.name()), change, listener, false));
    watcher.start(false);
    return watcher;
  }

  private <T> void tell(
      Item<T> item, EntryChange change, Consumer<? super Change<T>> listener, boolean always) {
    ItemSchema<T> schema = item.schema();
    Optional<T> after = pipeline.read(item, change.after());
    Optional<T> before;
    boolean same;
    try {
      Entry old = change.before();
      before =
          schema.orDefault(
              Optional.ofNullable(old).map(entry -> schema.decode(entry.value(), pipeline.json())),
              pipeline.json());
      same = schema.same(before, after, pipeline.json());
    } catch (InvalidValueException | NewerFormatException e) {
      // The listener may still hold the value from before the invalid one.
      before = Optional.empty();
      same = false;
    }
    if (always || !same) {
      listener.accept(
          new Change<>(
              item.name(), intercept(item, before), intercept(item, after), change.local()));
    }
  }

  private <T> Optional<T> intercept(Item<T> item, Optional<T> value) {
    return pipeline.get(item, () -> value);
  }
}
