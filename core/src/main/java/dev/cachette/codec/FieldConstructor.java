package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.util.ClassUtil;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The constructor that takes a class's fields, in a class that gives Jackson no other way to make
 * it.
 *
 * @param fields the field that each parameter stands for
 * @param guessed the parameters that were matched by their place among others of their type
 */
record FieldConstructor(Constructor<?> constructor, List<Field> fields, List<Integer> guessed) {
  /** By name, since the second is in a module that a runtime may lack. */
  private static final Set<String> OWN_WAYS =
      Set.of("JsonCreator", "ConstructorProperties", "JsonValue");

  static Optional<FieldConstructor> of(Class<?> type) {
    if (Reflection.isFromJdk(type)
        || type.isRecord()
        || ClassUtil.isEnumType(type)
        || ClassUtil.isNonStaticInnerClass(type)
        || Modifier.isAbstract(type.getModifiers())
        || hasOwnWay(type)) {
      return Optional.empty();
    }
    List<Field> state = Reflection.state(type);
    return Arrays.stream(type.getDeclaredConstructors())
        .filter(constructor -> !constructor.isSynthetic())
        .sorted(
            Comparator.<Constructor<?>>comparingInt(constructor -> -constructor.getParameterCount())
                .thenComparing(Constructor::toString))
        .flatMap(
            constructor -> byName(constructor, state).or(() -> byType(constructor, state)).stream())
        .findFirst();
  }

  private static boolean hasOwnWay(Class<?> type) {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0
          || Arrays.stream(constructor.getParameters())
              .anyMatch(parameter -> parameter.isAnnotationPresent(JsonProperty.class))) {
        return true;
      }
    }
    return type.isAnnotationPresent(JsonDeserialize.class)
        || Stream.<AnnotatedElement[]>of(
                type.getDeclaredConstructors(),
                type.getDeclaredMethods(),
                type.getMethods(),
                type.getDeclaredFields())
            .flatMap(Arrays::stream)
            .flatMap(member -> Arrays.stream(member.getAnnotations()))
            .anyMatch(annotation -> OWN_WAYS.contains(annotation.annotationType().getSimpleName()));
  }

  /** Works only in a class that was compiled with {@code -parameters}. */
  private static Optional<FieldConstructor> byName(Constructor<?> constructor, List<Field> state) {
    List<Field> fields =
        Arrays.stream(constructor.getParameters())
            .flatMap(
                parameter ->
                    state.stream()
                        .filter(field -> field.getName().equals(parameter.getName()))
                        .limit(1))
            .toList();
    return fields.size() == constructor.getParameterCount()
        ? Optional.of(new FieldConstructor(constructor, fields, List.of()))
        : Optional.empty();
  }

  private static Optional<FieldConstructor> byType(Constructor<?> constructor, List<Field> state) {
    List<Field> left = new ArrayList<>(state);
    List<Field> fields = new ArrayList<>();
    List<Integer> guessed = new ArrayList<>();
    for (Class<?> parameter : constructor.getParameterTypes()) {
      Predicate<Field> fits = field -> parameter.isAssignableFrom(field.getType());
      Optional<Field> match = left.stream().filter(fits).findFirst();
      if (match.isEmpty()) {
        return Optional.empty();
      }
      if (state.stream().filter(fits).count() > 1) {
        guessed.add(fields.size());
      }
      left.remove(match.get());
      fields.add(match.get());
    }
    return left.isEmpty()
        ? Optional.of(new FieldConstructor(constructor, fields, guessed))
        : Optional.empty();
  }

  /**
   * Returns a field that did not get the argument that was guessed to be its own, if any did not.
   */
  Optional<Field> misassigned(Object made, @Nullable Object[] arguments) {
    return guessed.stream()
        .filter(at -> !Objects.deepEquals(Reflection.read(fields.get(at), made), arguments[at]))
        .map(fields::get)
        .findFirst();
  }
}
