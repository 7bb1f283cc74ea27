package dev.cachette;

import dev.cachette.codec.JsonSupport;
import dev.cachette.codec.ValueFormat;
import dev.cachette.codec.ValueFormats;
import dev.cachette.record.EncodedValue;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A value as it is stored, for tools that do not know its type. Immutable. See {@link Item#raw}.
 */
public final class StoredValue {
  static final ValueFormat<StoredValue> FORMAT =
      new ValueFormat<>() {
        @Override
        public EncodedValue encode(StoredValue stored, int schema, JsonSupport json) {
          if (stored.kind == Kind.JSON) {
            json.check(stored.value.bytes());
          }
          return stored.value.copy();
        }

        @Override
        public StoredValue decode(EncodedValue stored, JsonSupport json) {
          return new StoredValue(stored.copy());
        }
      };

  /** How a value was encoded. Later versions may add kinds. */
  public enum Kind {
    /** UTF-8 text, from a {@code String} or {@code char[]}. */
    TEXT,
    /** A {@code byte[]}. */
    BYTES,
    /** JSON in UTF-8. */
    JSON,
    /** The output of a {@link Codec}. */
    CUSTOM
  }

  private final EncodedValue value;
  private final Kind kind;

  private StoredValue(EncodedValue value) {
    this.value = value;
    kind =
        switch (value.kind()) {
          case EncodedValue.TEXT -> Kind.TEXT;
          case EncodedValue.BYTES -> Kind.BYTES;
          case EncodedValue.JSON -> Kind.JSON;
          case EncodedValue.CUSTOM -> Kind.CUSTOM;
          default -> throw ValueFormats.unknown(value.kind());
        };
  }

  /** Makes a text value of version 1. */
  public static StoredValue ofText(String text) {
    return new StoredValue(new EncodedValue(EncodedValue.TEXT, 1, ValueFormats.utf8(text)));
  }

  /** Makes a bytes value of version 1, from a copy. */
  public static StoredValue ofBytes(byte[] bytes) {
    return new StoredValue(new EncodedValue(EncodedValue.BYTES, 1, ValueFormats.copy(bytes)));
  }

  /** Makes a JSON value of version 1. It is checked when it is written, and kept to the letter. */
  public static StoredValue ofJson(String json) {
    return new StoredValue(new EncodedValue(EncodedValue.JSON, 1, ValueFormats.utf8(json)));
  }

  /** Returns how the value was encoded. */
  public Kind kind() {
    return kind;
  }

  /** Returns the {@linkplain Item#version version} of the item that wrote it. */
  public int version() {
    return value.schema();
  }

  /** Returns a copy of the bytes. */
  public byte[] bytes() {
    return value.bytes().clone();
  }

  int size() {
    return value.bytes().length;
  }

  /** Returns the bytes as text, or empty if they are not UTF-8. */
  public Optional<String> text() {
    return Optional.ofNullable(value.text());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StoredValue stored && value.sameAs(stored.value);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(value.bytes());
  }

  /** Leaves out the value. */
  @Override
  public String toString() {
    return "StoredValue[" + kind + "]";
  }
}
