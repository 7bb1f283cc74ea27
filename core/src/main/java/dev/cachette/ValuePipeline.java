package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.codec.JsonSupport;
import dev.cachette.record.Entry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a view does to values between its caller and its scope. */
record ValuePipeline(JsonSupport json, List<Interceptor> interceptors, Expiry usualExpiry) {
  ValuePipeline withTtl(Duration ttl) {
    return new ValuePipeline(json, interceptors, Expiry.after(ttl));
  }

  ValuePipeline withInterceptors(List<Interceptor> outer) {
    return new ValuePipeline(
        json, Stream.concat(outer.stream(), interceptors.stream()).toList(), usualExpiry);
  }

  Expiry usualExpiry(Item<?> item) {
    Duration ttl = item.ttl();
    return ttl == null ? usualExpiry : Expiry.after(ttl);
  }

  <T> Optional<T> read(Item<T> item, @Nullable Entry entry) {
    return item.schema().orDefault(item.schema().read(entry, json), json);
  }

  <T> Optional<T> get(Item<T> item, Supplier<Optional<T>> read) {
    Supplier<Optional<T>> chain = read;
    for (int i = interceptors.size() - 1; i >= 0; i--) {
      Interceptor interceptor = interceptors.get(i);
      Supplier<Optional<T>> next = chain;
      chain = () -> interceptor.get(item, next);
    }
    return chain.get();
  }

  <T> void set(Item<T> item, T value, Expiry expiry, BiConsumer<T, Expiry> write) {
    BiConsumer<T, Expiry> chain = write;
    for (int i = interceptors.size() - 1; i >= 0; i--) {
      Interceptor interceptor = interceptors.get(i);
      BiConsumer<T, Expiry> next = chain;
      chain = (passed, until) -> interceptor.set(item, passed, until, next);
    }
    chain.accept(
        requireNonNull(value, "A value cannot be null. Remove the item instead."),
        requireNonNull(expiry));
  }

  boolean remove(String name, BooleanSupplier removal) {
    BooleanSupplier chain = removal;
    for (int i = interceptors.size() - 1; i >= 0; i--) {
      Interceptor interceptor = interceptors.get(i);
      BooleanSupplier next = chain;
      chain = () -> interceptor.remove(name, next);
    }
    return chain.getAsBoolean();
  }
}
