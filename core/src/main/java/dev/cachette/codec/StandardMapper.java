package dev.cachette.codec;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes the default mapper. Unknown members are refused, since an update would silently drop them.
 */
public final class StandardMapper {
  private static final String KOTLIN = "com.fasterxml.jackson.module.kotlin.KotlinModule$Builder";

  private StandardMapper() {}

  /** Returns a mapper with the user's modules too, which win over ours. */
  public static ObjectMapper with(List<com.fasterxml.jackson.databind.Module> modules) {
    return builder(modules).addModule(new SealedTypes(() -> builder(modules).build())).build();
  }

  private static JsonMapper.Builder builder(List<com.fasterxml.jackson.databind.Module> modules) {
    // A module is registered only once, so ours must give way to the user's own copy of it.
    Optional<com.fasterxml.jackson.databind.Module> kotlin = kotlinModule();
    Set<Object> given =
        modules.stream().map(module -> module.getTypeId()).collect(Collectors.toSet());
    return JsonMapper.builder()
        .addModules(
            Stream.concat(Stream.of(new JavaTimeModule(), new Jdk8Module()), kotlin.stream())
                .filter(module -> !given.contains(module.getTypeId()))
                .toList())
        .addModules(new ImmutableClasses(kotlin.isPresent()), new HelperMethods())
        .addModules(modules)
        .disable(
            SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
            SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
        .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
        .disable(
            DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE,
            DeserializationFeature.ACCEPT_FLOAT_AS_INT);
  }

  /** No other module is taken unasked, since one could change what is stored. */
  private static Optional<com.fasterxml.jackson.databind.Module> kotlinModule() {
    try {
      Class<?> builder = Class.forName(KOTLIN, true, ObjectMapper.class.getClassLoader());
      return Optional.of(
          (com.fasterxml.jackson.databind.Module)
              builder.getMethod("build").invoke(builder.getConstructor().newInstance()));
    } catch (ClassNotFoundException absent) {
      return Optional.empty();
    } catch (ReflectiveOperationException | LinkageError e) {
      // A program that stores no Kotlin class has no use for it, and one that does is told on
      // writing.
      System.getLogger("dev.cachette")
          .log(
              System.Logger.Level.WARNING,
              "Jackson's Kotlin module is present, but did not load.",
              e);
      return Optional.empty();
    }
  }
}
