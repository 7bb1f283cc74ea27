package dev.cachette.codec;

import com.fasterxml.jackson.databind.util.ClassUtil;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What reflection tells about the types of users' values. */
final class Reflection {
  private Reflection() {}

  static boolean isFromJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  static boolean isKotlin(Class<?> type) {
    return Arrays.stream(type.getAnnotations())
        .anyMatch(annotation -> annotation.annotationType().getName().equals("kotlin.Metadata"));
  }

  /** Returns the fields that make up an object's state, a superclass's first. */
  static List<Field> state(Class<?> type) {
    Class<?> parent = type.getSuperclass();
    List<Field> fields = parent == null || isFromJdk(parent) ? new ArrayList<>() : state(parent);
    for (Field field : type.getDeclaredFields()) {
      // Compilers and agents mark their own fields with a dollar, as Kotlin does a lazy value's.
      if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0
          && !field.getName().contains("$")) {
        fields.add(field);
      }
    }
    return fields;
  }

  /** Reads a field with Jackson's rights, since users open their packages to it and not to us. */
  static @Nullable Object read(Field field, Object owner) {
    ClassUtil.checkAndFixAccess(field, true);
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** Returns the name that Jackson gives a field's getter, or null if it has none. */
  static @Nullable String getterProperty(Class<?> type, String field) {
    String stem = Character.toUpperCase(field.charAt(0)) + field.substring(1);
    for (Method method : type.getMethods()) {
      String name = method.getName();
      if ((name.equals("get" + stem) || name.equals("is" + stem) || name.equals(field))
          && property(method) != null) {
        return property(method);
      }
    }
    return null;
  }

  /** Returns the name that Jackson gives a method, or null if it does not take it for a getter. */
  static @Nullable String property(Method method) {
    String name = method.getName();
    boolean flag =
        method.getReturnType() == boolean.class || method.getReturnType() == Boolean.class;
    int prefix = name.startsWith("get") ? 3 : flag && name.startsWith("is") ? 2 : name.length();
    if (prefix == name.length() || method.getParameterCount() > 0) {
      return null;
    }
    int end = prefix;
    while (end < name.length() && Character.isUpperCase(name.charAt(end))) {
      end++;
    }
    return name.substring(prefix, end).toLowerCase(Locale.ROOT) + name.substring(end);
  }

  /**
   * Looks for an annotation of some packages on a class, its members and the classes of its state.
   */
  static Optional<String> annotationFrom(String prefix, Type declared, Set<Type> seen) {
    if (!seen.add(declared)) {
      return Optional.empty();
    }
    if (declared instanceof ParameterizedType generic) {
      return Stream.concat(
              Stream.of(generic.getRawType()), Stream.of(generic.getActualTypeArguments()))
          .flatMap(part -> annotationFrom(prefix, part, seen).stream())
          .findFirst();
    }
    if (!(declared instanceof Class<?> type) || isFromJdk(type)) {
      return Optional.empty();
    }
    return Stream.<AnnotatedElement[]>of(
            new AnnotatedElement[] {type}, type.getDeclaredFields(), type.getMethods())
        .flatMap(Arrays::stream)
        .flatMap(element -> Arrays.stream(element.getAnnotations()))
        .map(annotation -> annotation.annotationType().getName())
        .filter(name -> name.startsWith(prefix))
        .map(name -> "@" + name + " in " + type.getName())
        .findFirst()
        .or(
            () ->
                state(type).stream()
                    .flatMap(field -> annotationFrom(prefix, field.getGenericType(), seen).stream())
                    .findFirst());
  }
}
