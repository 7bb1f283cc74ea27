package dev.cachette.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.deser.std.StdDeserializer;
import com.fasterxml.jackson.databind.introspect.BeanPropertyDefinition;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a value of a sealed type, as {@link SealedTypes} writes it. */
final class SubtypeReader extends StdDeserializer<Object> {
  private static final long serialVersionUID = 1;

  private final transient List<Class<?>> subtypes;

  SubtypeReader(JavaType sealed) {
    super(sealed);
    subtypes = SealedTypes.subtypes(sealed.getRawClass());
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    return parser.isExpectedStartArrayToken()
        ? fromPair(parser, context)
        : fromObject(parser, context);
  }

  /**
   * A subtype that is not written as an object, such as an enum, comes after its name in an array.
   */
  private Object fromPair(JsonParser parser, DeserializationContext context) throws IOException {
    JavaType type = named(parser.nextTextValue(), context);
    parser.nextToken();
    Object value = context.readValue(parser, type);
    return parser.nextToken() == JsonToken.END_ARRAY
        ? value
        : context.handleUnexpectedToken(type, parser);
  }

  private Object fromObject(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.currentToken().isScalarValue()) {
      return context.handleUnexpectedToken(getValueType(), parser);
    }
    JavaType type = null;
    Set<String> members = new HashSet<>();
    try (TokenBuffer rest = context.bufferForInputBuffering(parser)) {
      rest.writeStartObject();
      for (JsonToken token =
              parser.isExpectedStartObjectToken() ? parser.nextToken() : parser.currentToken();
          token == JsonToken.FIELD_NAME;
          token = parser.nextToken()) {
        if (parser.currentName().equals(SealedTypes.MEMBER)) {
          type = named(parser.nextTextValue(), context);
        } else {
          members.add(parser.currentName());
          rest.copyCurrentStructure(parser);
        }
      }
      rest.writeEndObject();
      return context.readValue(
          rest.asParserOnFirstToken(), type == null ? deduced(members, context) : type);
    }
  }

  private JavaType named(@Nullable String name, DeserializationContext context) throws IOException {
    return only(
        subtypes.stream()
            .filter(type -> type.getSimpleName().equals(name) || type.getName().equals(name)),
        context,
        "it is of a subtype that %s does not permit. Upgrade the program, or put the subtype back under its old name");
  }

  /** Version 0.1.0 stored no name, and neither may a person who types a value. */
  private JavaType deduced(Set<String> members, DeserializationContext context) throws IOException {
    return only(
        subtypes.stream()
            .filter(
                type ->
                    !type.isEnum()
                        && has(
                            members, context.getConfig().introspect(context.constructType(type)))),
        context,
        "it does not say which subtype of %s it is, and its members do not tell. Read it as the subtype, and set it again");
  }

  private static boolean has(Set<String> members, BeanDescription subtype) {
    List<BeanPropertyDefinition> known = subtype.findProperties();
    return known.stream().map(BeanPropertyDefinition::getName).toList().containsAll(members)
        && known.stream()
            .allMatch(
                member -> !member.hasConstructorParameter() || members.contains(member.getName()));
  }

  private JavaType only(
      Stream<Class<?>> candidates, DeserializationContext context, String otherwise)
      throws IOException {
    List<Class<?>> found = candidates.toList();
    if (found.size() != 1) {
      throw new JsonErrors.Explained(otherwise.formatted(handledType().getName()));
    }
    return context.getTypeFactory().constructSpecializedType(getValueType(), found.get(0));
  }
}
