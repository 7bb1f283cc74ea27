package dev.cachette.remote;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Things that are shared by key, each made for its first user and closed after its last. */
public final class Registry<V> {
  private final Map<Object, Counted<V>> shared = new HashMap<>();
  private final Consumer<V> closer;

  private static final class Counted<V> {
    final V value;
    int users;

    Counted(V value) {
      this.value = value;
    }
  }

  /** A key that equals only another for the same object, whatever that object's own equals says. */
  public record Identity(Object target) {
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof Identity identity && identity.target == target;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(target);
    }
  }

  /** One user's hold on a value. Closing it again does nothing. */
  public final class Share implements AutoCloseable {
    private final Object key;
    private final Counted<V> counted;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Share(Object key, Counted<V> counted) {
      this.key = key;
      this.counted = counted;
    }

    public V value() {
      return counted.value;
    }

    @Override
    public void close() {
      if (!closed.getAndSet(true) && wasLast(key, counted)) {
        closer.accept(counted.value);
      }
    }
  }

  public Registry(Consumer<V> closer) {
    this.closer = closer;
  }

  /** The maker must not block. */
  public synchronized Share join(Object key, Supplier<V> maker) {
    Counted<V> counted = shared.computeIfAbsent(key, absent -> new Counted<>(maker.get()));
    counted.users++;
    return new Share(key, counted);
  }

  private synchronized boolean wasLast(Object key, Counted<V> counted) {
    return --counted.users == 0 && shared.remove(key, counted);
  }
}
