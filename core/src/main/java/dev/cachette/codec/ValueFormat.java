package dev.cachette.codec;

import dev.cachette.record.EncodedValue;

/** How values of one type are stored. Neither method shares an array with its caller's value. */
public interface ValueFormat<T> {
  EncodedValue encode(T value, int schema, JsonSupport json);

  T decode(EncodedValue stored, JsonSupport json);

  /** Returns a form that passes over members it does not know, if it has members at all. */
  default ValueFormat<T> keepingUnknownMembers() {
    return this;
  }

  /** Returns what an update stores. It takes over {@code next}. */
  default EncodedValue carry(EncodedValue stored, EncodedValue next, JsonSupport json) {
    return next;
  }

  /** Reports or refuses a value that would not read back from its encoding. */
  default void checkWrite(T value, EncodedValue encoded, JsonSupport json) {}

  /** Whether a migrated value is sure to read back from its encoding. */
  default boolean allowsWriteBack(T value, EncodedValue encoded, JsonSupport json) {
    return true;
  }
}
