package dev.cachette;

import dev.cachette.error.InvalidValueException;
import java.util.function.Function;

/**
 * A custom encoding of one type. Whatever a codec throws becomes an {@link InvalidValueException}
 * without its message, which might quote the value.
 */
public interface Codec<T> {
  /** Returns at most 16 MiB, which the vault copies. */
  byte[] encode(T value);

  /** Takes a copy of the stored bytes, which it may keep or wipe. */
  T decode(byte[] bytes);

  /**
   * Whether the bytes are JSON in UTF-8, so that the value is stored and read as any JSON item is.
   * By default they are not.
   */
  default boolean isJson() {
    return false;
  }

  /**
   * Makes a codec of two functions to and from JSON in UTF-8, which is checked when it is written.
   */
  static <T> Codec<T> json(
      Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    return new Codec<>() {
      @Override
      public byte[] encode(T value) {
        return encoder.apply(value);
      }

      @Override
      public T decode(byte[] bytes) {
        return decoder.apply(bytes);
      }

      @Override
      public boolean isJson() {
        return true;
      }
    };
  }

  /** Makes a codec of two functions. */
  static <T> Codec<T> of(
      Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    return new Codec<>() {
      @Override
      public byte[] encode(T value) {
        return encoder.apply(value);
      }

      @Override
      public T decode(byte[] bytes) {
        return decoder.apply(bytes);
      }
    };
  }
}
