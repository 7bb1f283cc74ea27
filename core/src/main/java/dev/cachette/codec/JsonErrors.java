package dev.cachette.codec;

import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.exc.StreamReadException;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.exc.ValueInstantiationException;
import com.fasterxml.jackson.databind.util.ClassUtil;
import dev.cachette.error.CachetteException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts Jackson's failures in words of our own, since its messages quote the value. A member is
 * named only by a name from the user's code: the keys of a map are data.
 */
final class JsonErrors {
  private static final Pattern IDENTIFIER = Pattern.compile("[a-z][a-zA-Z_]{0,31}");

  private final ObjectMapper mapper;

  /** A failure whose reason and remedy quote nothing. Jackson adds the path to it. */
  static final class Explained extends JsonMappingException {
    private static final long serialVersionUID = 1;

    Explained(String reason) {
      super(null, reason);
    }
  }

  JsonErrors(ObjectMapper mapper) {
    this.mapper = mapper;
  }

  /** Takes the stored JSON, if any was being read, to tell a newer member from a map's key. */
  CachetteException failure(String action, Type type, Exception thrown, Supplier<JsonNode> stored) {
    String reason = null;
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof StreamConstraintsException) {
        return new LimitExceededException(
            "JSON is limited to a depth of 200. Flatten the value, and check that it has no cycle.");
      } else if (cause instanceof StreamReadException) {
        reason =
            "it is not well-formed JSON, or a number in it is out of range. Read it as text to see it";
      } else if (isClosedPackage(cause)) {
        reason =
            "Jackson has no access to the class. In module-info.java, open its package to com.fasterxml.jackson.databind";
      }
    }
    String member = thrown instanceof JsonMappingException failure ? path(failure) : "";
    return new InvalidValueException(
        action
            + type.getTypeName()
            + (member.isEmpty() ? "" : ", at member " + member)
            + ": "
            + (reason == null ? reason(thrown, stored) : reason)
            + ".");
  }

  /** Jackson keeps the cause of only some of these. */
  private static boolean isClosedPackage(Throwable cause) {
    return cause instanceof InaccessibleObjectException
        || cause instanceof IllegalAccessException
        || (cause instanceof InvalidDefinitionException
            && String.valueOf(cause.getMessage()).contains("setAccess"));
  }

  private String reason(Exception thrown, Supplier<JsonNode> stored) {
    if (thrown instanceof Explained explained) {
      return explained.getOriginalMessage();
    } else if (thrown instanceof UnrecognizedPropertyException unknown) {
      return "it has a member"
          + (isEvidentlyAMember(unknown, stored) ? ", " + unknown.getPropertyName() + "," : "")
          + " that "
          + unknown.getReferringClass().getName()
          + " lacks. Add the member, add a migration, or declare the item with keepingUnknownMembers()";
    } else if (thrown instanceof InvalidDefinitionException definition) {
      return unmappable(definition.getType(), definition);
    } else if (thrown instanceof MismatchedInputException mismatch) {
      Class<?> wanted = mismatch.getTargetType();
      // Jackson calls it a mismatch if the class's only constructor takes a bare string or number.
      if (wanted != null
          && !Reflection.isFromJdk(wanted)
          && String.valueOf(mismatch.getOriginalMessage()).contains("property-based Creator")) {
        return unmappable(mapper.constructType(wanted), mismatch);
      }
      return "it is missing, or does not fit the type"
          + (wanted == null ? "" : " " + wanted.getTypeName())
          + ". Check the type, or add a migration";
    }
    Throwable cause = thrown.getCause() == null ? thrown : thrown.getCause();
    return (thrown instanceof ValueInstantiationException made && made.getType() != null
            ? "the constructor of " + made.getType().getRawClass().getName()
            : "its accessor or serializer")
        + " threw "
        + cause.getClass().getName()
        + ", whose message is withheld as it may quote the value. Check that code";
  }

  private static String unmappable(@Nullable JavaType found, JsonMappingException failure) {
    if (found == null) {
      return "Jackson cannot map the type. Check its annotations, or give a module or a codec";
    }
    Class<?> type = found.getRawClass();
    String remedy;
    if (String.valueOf(failure.getOriginalMessage()).contains("Key deserializer")) {
      remedy =
          "cannot be the key of a map. Use strings, numbers or enums as keys, or add a module for it";
    } else if (Reflection.isKotlin(type) && !found.isAbstract()) {
      remedy =
          "is a Kotlin class that Jackson cannot make. Put jackson-module-kotlin on the class path, and into a mapper of your own";
    } else if (found.isAbstract()) {
      remedy =
          "is abstract, so its subtype is not stored. Make it sealed, or annotate it with @JsonTypeInfo and @JsonSubTypes";
    } else if (Reflection.isFromJdk(type)) {
      remedy = "is unknown to Jackson. Store another type in its place, or add a module for it";
    } else if (ClassUtil.isNonStaticInnerClass(type)) {
      remedy = "is an inner class. Make it static";
    } else {
      remedy =
          "has no members or no constructor that Jackson can use. Make it a record, give it a constructor that takes every field, or annotate one with @JsonCreator";
    }
    return type.getName() + " " + remedy;
  }

  /** Whether it is spelled like one, and stands beside a member that the type does have. */
  private static boolean isEvidentlyAMember(
      UnrecognizedPropertyException unknown, Supplier<JsonNode> stored) {
    Collection<Object> known = unknown.getKnownPropertyIds();
    if (known == null || !IDENTIFIER.matcher(unknown.getPropertyName()).matches()) {
      return false;
    }
    JsonNode owner = stored.get();
    List<JsonMappingException.Reference> path = unknown.getPath();
    for (JsonMappingException.Reference step : path.subList(0, Math.max(0, path.size() - 1))) {
      owner =
          step.getFieldName() == null
              ? owner.path(step.getIndex())
              : owner.path(step.getFieldName());
    }
    return known.stream().map(String::valueOf).anyMatch(owner::has);
  }

  private String path(JsonMappingException failure) {
    List<JsonMappingException.Reference> steps = failure.getPath();
    int length = steps.size() - (failure instanceof UnrecognizedPropertyException ? 1 : 0);
    StringBuilder path = new StringBuilder();
    for (JsonMappingException.Reference step : steps.subList(0, Math.max(0, length))) {
      path.append(isDeclared(step) ? (path.isEmpty() ? "" : ".") + step.getFieldName() : "[]");
    }
    return path.toString();
  }

  private boolean isDeclared(JsonMappingException.Reference step) {
    Object from = step.getFrom();
    Class<?> owner =
        from instanceof Class<?> type ? type : from == null ? Object.class : from.getClass();
    if (Reflection.isFromJdk(owner) || Map.class.isAssignableFrom(owner)) {
      return false;
    }
    try {
      return mapper
          .getDeserializationConfig()
          .introspect(mapper.constructType(owner))
          .findProperties()
          .stream()
          .anyMatch(member -> member.getName().equals(step.getFieldName()));
    } catch (IllegalArgumentException unmappable) {
      return false;
    }
  }
}
