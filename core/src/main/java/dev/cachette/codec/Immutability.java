package dev.cachette.codec;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether nobody can change a value, so that callers can share it. In doubt it says no. */
final class Immutability {
  private static final Set<Class<?>> LEAVES =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class,
          URI.class,
          Locale.class,
          OptionalInt.class,
          OptionalLong.class,
          OptionalDouble.class);

  /** The fields of a class of the user's that are all final, and can be read. */
  private static final ClassValue<Optional<List<Field>>> FINAL_FIELDS =
      new ClassValue<>() {
        @Override
        protected Optional<List<Field>> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          Class<?> owner = type;
          for (; !Reflection.isFromJdk(owner); owner = requireNonNull(owner.getSuperclass())) {
            Stream.of(owner.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .forEach(fields::add);
          }
          boolean plain = !type.isArray() && (owner == Object.class || owner == Record.class);
          return plain && fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()))
              ? Optional.of(fields)
              : Optional.empty();
        }
      };

  private int partsLeft;

  private Immutability(int mostParts) {
    partsLeft = mostParts;
  }

  /**
   * Judges the objects that are there, since a list may be of either kind. It gives up after so
   * many.
   */
  static boolean holds(Object value, int mostParts) {
    try {
      return new Immutability(mostParts).visit(value, 0);
    } catch (IllegalArgumentException | InaccessibleObjectException closed) {
      return false;
    }
  }

  private boolean visit(@Nullable Object value, int depth) {
    if (value == null || value instanceof Enum) {
      return true;
    }
    Class<?> type = value.getClass();
    if (--partsLeft < 0 || depth > 32) {
      return false;
    } else if (LEAVES.contains(type)
        || (!type.isArray() && type.getPackageName().equals("java.time"))) {
      return true;
    }
    return parts(value).filter(parts -> parts.allMatch(part -> visit(part, depth + 1))).isPresent();
  }

  /** Returns what an object refers to, or empty if it can be changed itself. */
  private static Optional<Stream<?>> parts(Object value) {
    if (value instanceof Optional<?> optional) {
      return Optional.of(optional.stream());
    }
    // These are what List.of, List.copyOf and their kin return. An unmodifiable view may have an
    // owner.
    if (value.getClass().getName().startsWith("java.util.ImmutableCollections$")) {
      return value instanceof Map<?, ?> map
          ? Optional.of(Stream.concat(map.keySet().stream(), map.values().stream()))
          : Optional.of(((Collection<?>) value).stream());
    }
    return FINAL_FIELDS
        .get(value.getClass())
        .map(fields -> fields.stream().map(field -> Reflection.read(field, value)));
  }
}
