package dev.cachette.codec;

import static java.util.Objects.requireNonNull;

import dev.cachette.error.InvalidValueException;
import java.lang.reflect.Type;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A user's binding, as the packages below the API see it. */
public record ForeignMapper(BiFunction<Object, Type, byte[]> writer, Reader reader) {
  /** Reads leniently if it is given someone to name the unknown members to. */
  public interface Reader {
    Object read(byte[] json, Type type, @Nullable Consumer<String> unknown);
  }

  byte[] write(Object value, Type type) {
    return guarded(() -> writer.apply(value, type));
  }

  Object read(byte[] json, Type type, @Nullable Consumer<String> unknown) {
    return guarded(() -> reader.read(json, type, unknown));
  }

  private static <T> T guarded(Supplier<T> call) {
    try {
      return requireNonNull(call.get());
    } catch (InvalidValueException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      throw new InvalidValueException(
          "The JSON binding threw "
              + e.getClass().getName()
              + ", whose message is withheld as it may quote the value. Nothing was changed.");
    }
  }
}
