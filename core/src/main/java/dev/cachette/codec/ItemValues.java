package dev.cachette.codec;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.record.EncodedValue;
import java.util.Optional;

/** What can be done with one item's values without a backend. */
public record ItemValues<T>(ItemSchema<T> schema, JsonSupport json) {
  /** Returns a value that shares nothing with the given one. */
  public T copy(T value) {
    EncodedValue encoded = schema.encode(requireNonNull(value, "A value cannot be null."), json);
    try {
      return schema.format().decode(encoded, json);
    } finally {
      encoded.release();
    }
  }

  /** Returns a copy of an array of characters or bytes, and anything else as it is. */
  @SuppressWarnings("unchecked") // A clone has the type of its original.
  public static <T> T cloneIfArray(T value) {
    if (value instanceof char[] chars) {
      return (T) chars.clone();
    }
    return value instanceof byte[] bytes ? (T) bytes.clone() : value;
  }

  /** Wipes an array of characters or bytes. Nothing else can be. */
  public static void wipeIfArray(Object value) {
    if (value instanceof char[] chars) {
      Wipe.chars(chars);
    } else if (value instanceof byte[] bytes) {
      Wipe.bytes(bytes);
    }
  }

  /** Returns a copy of what a write would store, or throws as the write would. */
  public T normalised(T value) {
    return schema.rules().apply(copy(value));
  }

  /** Returns what a read gives when nothing is stored. */
  public Optional<T> whenAbsent() {
    return schema.orDefault(Optional.empty(), json);
  }

  public boolean same(Optional<T> one, Optional<T> other) {
    return schema.same(one, other, json);
  }
}
