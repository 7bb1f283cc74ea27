package dev.cachette.codec;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.lang.reflect.InaccessibleObjectException;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares a value with what it reads back as, field by field where {@code equals} cannot tell. */
final class ValueComparison {
  /** A set has no order, so finding an element's twin takes a search. Only so many are sought. */
  private static final int MOST_SOUGHT = 16;

  /** Deeper than any JSON may be, so only a cycle through unwritten fields gets here. */
  private static final int DEEPEST = 250;

  private final ObjectMapper mapper;
  private final Set<Object> entered = Collections.newSetFromMap(new IdentityHashMap<>());

  private ValueComparison(ObjectMapper mapper) {
    this.mapper = mapper;
  }

  /** Returns the first member that differs, how, and the remedy. It quotes no value. */
  static Optional<String> difference(ObjectMapper mapper, Object written, Object read) {
    return new ValueComparison(mapper).compare("", written, read);
  }

  private Optional<String> compare(String path, @Nullable Object written, @Nullable Object read) {
    if (Objects.deepEquals(written, read)) {
      return Optional.empty();
    }
    if (written == null || read == null) {
      return changed(path);
    }
    if (entered.size() > DEEPEST || !entered.add(written)) {
      return Optional.empty();
    }
    try {
      return compareParts(path, written, read);
    } finally {
      entered.remove(written);
    }
  }

  private Optional<String> compareParts(String path, Object written, Object read) {
    if (written instanceof Optional<?> one && read instanceof Optional<?> other) {
      return compare(path, one.orElse(null), other.orElse(null));
    } else if (written instanceof Map<?, ?> one && read instanceof Map<?, ?> other) {
      return one.keySet().equals(other.keySet())
          ? first(
              one.keySet().stream().map(key -> compare(path + "[]", one.get(key), other.get(key))))
          : Optional.of(
              "the keys of "
                  + subject(path)
                  + " come back changed. Use strings, numbers or enums as keys, or add a module for their type");
    } else if (written instanceof Collection<?> one && read instanceof Collection<?> other) {
      return one instanceof Set || other instanceof Set
          ? compareUnordered(path, one, other)
          : compareOrdered(path, one.toArray(), other.toArray());
    } else if (written instanceof Object[] one && read instanceof Object[] other) {
      return compareOrdered(path, one, other);
    } else if (!written.getClass().equals(read.getClass())) {
      return Optional.of(
          "%s comes back as %s in place of %s. Declare its exact type, or a sealed one"
              .formatted(
                  subject(path), read.getClass().getTypeName(), written.getClass().getTypeName()));
    } else if (written instanceof Enum || Reflection.isFromJdk(written.getClass())) {
      // Some have no equals of their own, and their fields are closed.
      return comparesByIdentity(written) ? Optional.empty() : changed(path);
    }
    return compareFields(path, written, read);
  }

  private static boolean comparesByIdentity(Object value) {
    return !value.getClass().isArray()
        && Arrays.stream(value.getClass().getMethods())
            .anyMatch(
                method ->
                    method.getName().equals("equals")
                        && method.getDeclaringClass() == Object.class);
  }

  private Optional<String> compareFields(String path, Object written, Object read) {
    Set<String> ignored = ignored(written.getClass());
    try {
      return first(
          Reflection.state(written.getClass()).stream()
              .filter(field -> !ignored.contains(field.getName()))
              .map(
                  field ->
                      compare(
                          (path.isEmpty() ? "" : path + ".") + field.getName(),
                          Reflection.read(field, written),
                          Reflection.read(field, read))));
    } catch (IllegalArgumentException | InaccessibleObjectException closed) {
      return Optional.empty();
    }
  }

  /** Returns the members that the user has marked as not to be stored. */
  private Set<String> ignored(Class<?> type) {
    DeserializationConfig config = mapper.getDeserializationConfig();
    BeanDescription bean = config.introspect(mapper.constructType(type));
    // The names are gathered along with the members.
    bean.findProperties();
    Set<String> names = new HashSet<>(bean.getIgnoredPropertyNames());
    JsonIgnoreProperties.Value listed =
        config.getDefaultPropertyIgnorals(type, bean.getClassInfo());
    names.addAll(listed == null ? Set.of() : listed.getIgnored());
    return names;
  }

  private Optional<String> compareOrdered(String path, Object[] written, Object[] read) {
    return written.length == read.length
        ? first(
            IntStream.range(0, written.length)
                .mapToObj(i -> compare(path + "[]", written[i], read[i])))
        : changed(path);
  }

  private Optional<String> compareUnordered(
      String path, Collection<?> written, Collection<?> read) {
    if (written.size() != read.size()) {
      return changed(path);
    }
    return first(
        written.stream()
            .limit(MOST_SOUGHT)
            .filter(one -> read.stream().noneMatch(other -> compare(path, one, other).isEmpty()))
            .map(one -> compare(path + "[]", one, read.iterator().next())));
  }

  private static Optional<String> first(Stream<Optional<String>> changes) {
    return changes.flatMap(Optional::stream).findFirst();
  }

  private static Optional<String> changed(String path) {
    return Optional.of(
        subject(path)
            + " comes back changed or not at all. Give it a getter that returns it as it is, and a constructor parameter or a setter; or mark it transient or @JsonIgnore");
  }

  private static String subject(String path) {
    return path.isEmpty() ? "the value" : "member " + path;
  }
}
