package dev.cachette.codec;

import dev.cachette.record.Value;

/** How values of one type are stored. Neither method shares an array with its caller's value. */
public interface Form<T> {
  Value encode(T value, int schema, Json json);

  T decode(Value stored, Json json);

  /** Returns a form that passes over members it does not know, if it has members at all. */
  default Form<T> keepingUnknownMembers() {
    return this;
  }

  /** Returns what an update stores. It takes over {@code next}. */
  default Value carry(Value stored, Value next, Json json) {
    return next;
  }

  /** Reports or refuses a value that would not read back from its encoding. */
  default void checkWrite(T value, Value encoded, Json json) {}

  /** Whether a migrated value is sure to read back from its encoding. */
  default boolean allowsWriteBack(T value, Value encoded, Json json) {
    return true;
  }
}
