package dev.cachette;

import dev.cachette.error.InvalidValueException;
import java.lang.reflect.Type;
import java.util.function.Consumer;

/**
 * Another library's mapping between values and JSON, in place of Jackson 2. It must be safe for
 * threads. An {@link InvalidValueException} that it throws reaches the caller, so it must quote no
 * value. Anything else becomes one without its message.
 */
public interface JsonBinding {
  /** Returns the value as JSON in UTF-8. */
  byte[] write(Object value, Type type);

  /** Returns the value of JSON in UTF-8, and keeps no hold on the array. */
  Object read(byte[] json, Type type);

  /**
   * Does as {@link #read}, but passes over every member that its class lacks, and names it, so that
   * an update can keep it.
   */
  Object readLeniently(byte[] json, Type type, Consumer<String> unknownMembers);
}
