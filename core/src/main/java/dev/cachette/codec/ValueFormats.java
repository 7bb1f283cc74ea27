package dev.cachette.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.wire.Utf8;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Limits;
import java.lang.reflect.Type;
import java.nio.CharBuffer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The built-in forms. */
public final class ValueFormats {
  private ValueFormats() {}

  private record Plain<T>(int kind, Function<T, byte[]> writer, Function<EncodedValue, T> reader)
      implements ValueFormat<T> {
    @Override
    public EncodedValue encode(T value, int schema, JsonSupport json) {
      byte[] bytes = writer.apply(value);
      if (kind == EncodedValue.JSON) {
        json.check(bytes);
      }
      return new EncodedValue(kind, schema, bytes);
    }

    @Override
    public T decode(EncodedValue stored, JsonSupport json) {
      // Text and bytes stand in for each other, so that either can be set from a shell.
      if (stored.kind() != kind
          && stored.kind() != EncodedValue.TEXT
          && stored.kind() != EncodedValue.BYTES) {
        throw mismatch(stored, kind);
      }
      return reader.apply(stored);
    }
  }

  /** Returns the form for a type, which must be the one that {@code T} stands for. */
  @SuppressWarnings("unchecked")
  public static <T> ValueFormat<T> of(Type type) {
    if (type.equals(String.class)) {
      return (ValueFormat<T>)
          new Plain<String>(EncodedValue.TEXT, ValueFormats::utf8, stored -> text(stored.text()));
    }
    if (type.equals(char[].class)) {
      return (ValueFormat<T>)
          new Plain<char[]>(
              EncodedValue.TEXT,
              ValueFormats::utf8,
              stored -> text(Utf8.decodeChars(stored.bytes())));
    }
    if (type.equals(byte[].class)) {
      return (ValueFormat<T>)
          new Plain<byte[]>(
              EncodedValue.BYTES, ValueFormats::copy, stored -> stored.bytes().clone());
    }
    return new JsonValueFormat<>(type, false);
  }

  public static <T> ValueFormat<T> custom(
      int kind, Function<T, byte[]> encoder, Function<byte[], T> decoder) {
    return new Plain<>(
        kind,
        value -> copy(UserCode.call("codec", encoder, value)),
        stored -> UserCode.call("codec", decoder, stored.bytes().clone()));
  }

  public static byte[] copy(byte[] bytes) {
    Limits.value(bytes.length);
    return bytes.clone();
  }

  public static byte[] utf8(String text) {
    Limits.value(text.length());
    check(Utf8.length(text));
    return text.getBytes(UTF_8);
  }

  private static byte[] utf8(char[] text) {
    Limits.value(text.length);
    check(Utf8.length(CharBuffer.wrap(text)));
    return requireNonNull(Utf8.encode(CharBuffer.wrap(text)));
  }

  private static void check(long length) {
    if (length < 0) {
      throw new InvalidValueException(
          "The text has half of a surrogate pair, which UTF-8 cannot hold. Mend it, or store bytes.");
    }
    Limits.value(length);
  }

  private static <T> T text(@Nullable T decoded) {
    if (decoded == null) {
      throw new InvalidValueException("The stored value is not UTF-8 text. Read it as bytes.");
    }
    return decoded;
  }

  private static String describe(int kind) {
    return switch (kind) {
      case EncodedValue.TEXT -> "text";
      case EncodedValue.BYTES -> "bytes";
      case EncodedValue.JSON -> "JSON";
      case EncodedValue.CUSTOM -> "a custom encoding";
      default -> throw unknown(kind);
    };
  }

  public static NewerFormatException unknown(int kind) {
    return new NewerFormatException(
        "A value is of kind " + kind + ", which this Cachette does not know. Upgrade Cachette.");
  }

  static InvalidValueException mismatch(EncodedValue stored, int wanted) {
    return new InvalidValueException(
        "The item is stored as "
            + describe(stored.kind())
            + " and was read as "
            + describe(wanted)
            + ". Read it with the type it was written with, or add a migration.");
  }
}
