package dev.cachette.jackson3;

import dev.cachette.Codec;
import dev.cachette.JsonBinding;
import dev.cachette.VaultBuilder;
import dev.cachette.error.InvalidValueException;
import java.lang.reflect.Type;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.DeserializationProblemHandler;
import tools.jackson.databind.json.JsonMapper;

/** Has Jackson 3 read and write the same JSON items as Jackson 2 does. */
public final class Jackson3 {
  private Jackson3() {}

  /**
   * Returns a binding for {@link VaultBuilder#json}, which then serves every JSON item.
   *
   * @throws IllegalArgumentException if the mapper has default typing, by which data could pick
   *     classes
   */
  public static JsonBinding binding(JsonMapper mapper) {
    if (mapper.deserializationConfig().getDefaultTyper(null) != null) {
      throw new IllegalArgumentException(
          "The mapper has default typing on, which lets stored data pick classes. Use @JsonSubTypes instead.");
    }
    return new MapperBinding(mapper);
  }

  /**
   * Returns a codec for one item, whatever its vault uses. It refuses a mapper as {@link #binding}
   * does.
   */
  public static <T> Codec<T> codec(JsonMapper mapper, Class<T> type) {
    JsonBinding binding = binding(mapper);
    return Codec.json(value -> binding.write(value, type), json -> mapper.readValue(json, type));
  }

  private record MapperBinding(JsonMapper mapper) implements JsonBinding {
    /** A plain class is written as what it is, so that a subclass loses no field unnoticed. */
    @Override
    public byte[] write(Object value, Type type) {
      try {
        return (type instanceof Class<?>
                ? mapper.writer()
                : mapper.writerFor(mapper.constructType(type)))
            .writeValueAsBytes(value);
      } catch (JacksonException e) {
        throw explained("written as JSON for ", type, e);
      }
    }

    @Override
    public Object read(byte[] json, Type type) {
      return read(mapper.reader(), json, type);
    }

    @Override
    public Object readLeniently(byte[] json, Type type, Consumer<String> unknownMembers) {
      return read(
          mapper
              .reader()
              .with(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
              .withHandler(
                  new DeserializationProblemHandler() {
                    @Override
                    public boolean handleUnknownProperty(
                        DeserializationContext context,
                        JsonParser parser,
                        ValueDeserializer<?> reader,
                        Object owner,
                        String name) {
                      unknownMembers.accept(name);
                      parser.skipChildren();
                      return true;
                    }
                  }),
          json,
          type);
    }

    private Object read(ObjectReader reader, byte[] json, Type type) {
      try {
        return reader.forType(mapper.constructType(type)).readValue(json);
      } catch (JacksonException e) {
        throw explained("read as ", type, e);
      }
    }

    /**
     * Jackson's messages quote the value. Only a record's own components are sure not to be data.
     */
    private static InvalidValueException explained(
        String action, Type type, JacksonException failure) {
      String member =
          failure.getPath().stream()
              .map(step -> isComponent(step) ? step.getPropertyName() : "[]")
              .collect(Collectors.joining("."));
      return new InvalidValueException(
          "The value cannot be "
              + action
              + type.getTypeName()
              + (member.isEmpty() ? "" : ", at member " + member)
              + ": Jackson 3 threw "
              + failure.getClass().getSimpleName()
              + ", whose message is withheld as it may quote the value. Check the type, or add a migration.");
    }

    private static boolean isComponent(JacksonException.Reference step) {
      Object from = step.from();
      Class<?> owner =
          from instanceof Class<?> type ? type : from == null ? Object.class : from.getClass();
      return owner.isRecord()
          && Stream.of(owner.getRecordComponents())
              .anyMatch(component -> component.getName().equals(step.getPropertyName()));
    }
  }
}
