package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.codec.ItemSchema;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import java.lang.reflect.Array;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The single-item calls, written once for a storage and a transaction. */
abstract sealed class TypedItems implements Items permits TypedStorage, TypedTransaction {
  final ValuePipeline pipeline;

  TypedItems(ValuePipeline pipeline) {
    this.pipeline = pipeline;
  }

  abstract long now();

  /** Shows the function an entry, or null, which it must not keep. */
  abstract <R> R look(String name, Function<@Nullable Entry, R> function);

  /** Runs the function in a transaction: a new one, or the one that this is. */
  abstract <R> R inDraft(Function<Draft, R> function);

  @Override
  public final <T> Optional<T> get(Item<T> item) {
    return pipeline.interceptors().isEmpty() ? read(item) : pipeline.get(item, () -> read(item));
  }

  private <T> Optional<T> read(Item<T> item) {
    return look(item.name(), entry -> decode(item, entry));
  }

  final <T> Optional<T> decode(Item<T> item, @Nullable Entry entry) {
    return entry != null && item.schema().writesBack() && item.schema().outdated(entry.value())
        ? inDraft(draft -> migrate(draft, item))
        : pipeline.read(item, entry);
  }

  private <T> Optional<T> migrate(Draft draft, Item<T> item) {
    ItemSchema<T> schema = item.schema();
    Entry entry = draft.get(item.name());
    Optional<T> value = schema.read(entry, pipeline.json());
    if (entry != null
        && value.isPresent()
        && schema.outdated(entry.value())
        && draft.writable(item.name())) {
      EncodedValue migrated = schema.encodeForWriteBack(value.get(), pipeline.json());
      if (migrated != null) {
        draft.rewrite(entry.withValue(migrated));
      }
    }
    return schema.orDefault(value, pipeline.json());
  }

  @Override
  public final boolean contains(Item<?> item) {
    return look(item.name(), Objects::nonNull);
  }

  @Override
  public final Optional<Duration> timeLeft(Item<?> item) {
    long now = now();
    return look(
        item.name(),
        entry ->
            entry == null || entry.expires() == Entry.NEVER
                ? Optional.empty()
                : Optional.of(Duration.ofMillis(entry.expires() - now)));
  }

  @Override
  public final <T> void set(Item<T> item, T value) {
    set(item, value, pipeline.usualExpiry(item));
  }

  @Override
  public final <T> void set(Item<T> item, T value, Expiry expiry) {
    pipeline.set(
        item,
        value,
        expiry,
        (passed, until) -> inDraft(draft -> put(draft, item, passed, until, null)));
  }

  private <T> T put(
      Draft draft, Item<T> item, T value, Expiry expiry, @Nullable EncodedValue updated) {
    T normalised = item.schema().rules().apply(value);
    draft.reserveMemory(sizeOf(normalised));
    long now = draft.now();
    long expires =
        expiry.millis(
            now,
            () -> {
              Entry current = draft.own(item.name());
              return current == null
                  ? pipeline.usualExpiry(item).millis(now, () -> Entry.NEVER)
                  : current.expires();
            });
    draft.put(
        item.name(), item.schema().encodeForWrite(normalised, updated, pipeline.json()), expires);
    return normalised;
  }

  /** Returns the size of a value if that shows without encoding it, and otherwise zero. */
  private static int sizeOf(Object value) {
    if (value instanceof String text) {
      return text.length();
    } else if (value instanceof StoredValue stored) {
      return stored.size();
    }
    return value instanceof byte[] || value instanceof char[] ? Array.getLength(value) : 0;
  }

  @Override
  public final <T> T update(Item<T> item, Expiry expiry, Function<Optional<T>, T> function) {
    return inDraft(
        draft -> {
          T next =
              function.apply(pipeline.get(item, () -> pipeline.read(item, draft.get(item.name()))));
          Entry current = draft.own(item.name());
          EncodedValue updated = current == null ? null : current.value();
          AtomicReference<T> stored = new AtomicReference<>(next);
          pipeline.set(
              item,
              next,
              expiry,
              (passed, until) -> stored.set(put(draft, item, passed, until, updated)));
          return requireNonNull(stored.get());
        });
  }

  @Override
  public final boolean remove(Item<?> item) {
    return pipeline.remove(
        item.name(),
        () ->
            inDraft(
                draft -> {
                  draft.requireWritable(item.name());
                  return draft.take(item.name());
                }));
  }
}
