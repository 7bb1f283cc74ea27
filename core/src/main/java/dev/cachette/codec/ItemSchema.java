package dev.cachette.codec;

import dev.cachette.error.InvalidValueException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One version of an item's type, with its rules and the way up from earlier versions.
 *
 * @param older decodes a value of any earlier version; null if values are taken whatever their
 *     version, or there is no earlier one
 * @param writesBack whether a read stores what it has migrated
 */
public record ItemSchema<T>(
    ValueFormat<T> format,
    int version,
    boolean versioned,
    @Nullable BiFunction<EncodedValue, JsonSupport, T> older,
    UnaryOperator<T> rules,
    @Nullable T defaultValue,
    @Nullable Consumer<? super InvalidValueException> fallback,
    boolean writesBack) {

  public static <T> ItemSchema<T> first(ValueFormat<T> format) {
    return new ItemSchema<>(format, 1, true, null, UnaryOperator.identity(), null, null, true);
  }

  public static <T> ItemSchema<T> unversioned(ValueFormat<T> format) {
    return new ItemSchema<>(format, 1, false, null, UnaryOperator.identity(), null, null, true);
  }

  public ItemSchema<T> withDefault(T value) {
    return new ItemSchema<>(format, version, versioned, older, rules, value, fallback, writesBack);
  }

  public ItemSchema<T> withRule(UnaryOperator<T> rule) {
    return new ItemSchema<>(
        format,
        version,
        versioned,
        older,
        value -> rule.apply(rules.apply(value)),
        defaultValue,
        fallback,
        writesBack);
  }

  public ItemSchema<T> withFallback(Consumer<? super InvalidValueException> callback) {
    return new ItemSchema<>(
        format, version, versioned, older, rules, defaultValue, callback, writesBack);
  }

  public ItemSchema<T> keepingUnknownMembers() {
    return new ItemSchema<>(
        format.keepingUnknownMembers(),
        version,
        versioned,
        older,
        rules,
        defaultValue,
        fallback,
        writesBack);
  }

  public ItemSchema<T> withoutWriteBack() {
    return new ItemSchema<>(
        format, version, versioned, older, rules, defaultValue, fallback, false);
  }

  public <N> ItemSchema<N> migrateTo(ValueFormat<N> next, Function<? super T, ? extends N> step) {
    BiFunction<EncodedValue, JsonSupport, N> up =
        (stored, json) ->
            UserCode.<T, N>call(
                "migration to version " + (version + 1), step, decode(stored, json));
    return new ItemSchema<>(
        next, version + 1, true, up, UnaryOperator.identity(), null, null, writesBack);
  }

  /** Encodes a value that has been through the rules. */
  public EncodedValue encode(T value, JsonSupport json) {
    return format.encode(value, version, json);
  }

  /** Encodes a value for storing. An update gives the value that it was made from. */
  public EncodedValue encodeForWrite(T value, @Nullable EncodedValue updated, JsonSupport json) {
    EncodedValue encoded = encode(value, json);
    try {
      format.checkWrite(value, encoded, json);
      return updated == null ? encoded : format.carry(updated, encoded, json);
    } catch (RuntimeException e) {
      encoded.release();
      throw e;
    }
  }

  /** Encodes a migrated value, or returns null if it had better not replace the stored one. */
  public @Nullable EncodedValue encodeForWriteBack(T value, JsonSupport json) {
    EncodedValue encoded = encode(value, json);
    if (format.allowsWriteBack(value, encoded, json)) {
      return encoded;
    }
    encoded.release();
    return null;
  }

  public boolean outdated(EncodedValue stored) {
    return older != null && stored.schema() < version;
  }

  /** Decodes, migrates and applies the rules. */
  public T decode(EncodedValue stored, JsonSupport json) {
    if (versioned) {
      stored.requireSchemaAtMost(version);
    }
    return rules.apply(
        older != null && outdated(stored)
            ? older.apply(stored, json)
            : format.decode(stored, json));
  }

  /**
   * Returns the stored value, or empty if there is none or it is invalid and may be passed over.
   */
  public Optional<T> read(@Nullable Entry entry, JsonSupport json) {
    try {
      return entry == null ? Optional.empty() : Optional.of(decode(entry.value(), json));
    } catch (InvalidValueException e) {
      if (fallback == null) {
        throw e;
      }
      fallback.accept(e);
      return Optional.empty();
    }
  }

  /** The default goes through its encoding, so that a caller who changes it changes only a copy. */
  public Optional<T> orDefault(Optional<T> stored, JsonSupport json) {
    return stored.isPresent() || defaultValue == null
        ? stored
        : Optional.of(decode(encode(defaultValue, json), json));
  }

  /** Compares by encoding, so that arrays and classes without {@code equals} compare by content. */
  public boolean same(Optional<T> one, Optional<T> other, JsonSupport json) {
    if (one.isEmpty() || other.isEmpty()) {
      return one.isEmpty() == other.isEmpty();
    }
    return one.equals(other) || json.same(encode(one.get(), json), encode(other.get(), json));
  }
}
