package dev.cachette.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.CachetteException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.record.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Jackson, held to our limits whoever made the mapper, and kept from quoting its input. */
final class BoundedMapper {
  private static final int DEPTH = 200;

  /** Whatever can be written can be read. No buffer or name is kept from one value to the next. */
  private final JsonFactory streams =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(DEPTH)
                  .maxNumberLength(Limits.VALUE)
                  .maxNameLength(Limits.VALUE)
                  .build())
          .streamWriteConstraints(StreamWriteConstraints.builder().maxNestingDepth(DEPTH).build())
          .enable(StreamReadFeature.USE_FAST_BIG_NUMBER_PARSER)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .recyclerPool(JsonRecyclerPools.nonRecyclingPool())
          .build();

  private final ObjectMapper mapper;
  private final JsonErrors errors;
  private final @Nullable ForeignMapper foreign;

  /** Made on first use. A race only repeats the work. */
  private volatile @Nullable ObjectMapper attentive;

  BoundedMapper(@Nullable ObjectMapper usersMapper, @Nullable ForeignMapper foreign) {
    this.foreign = foreign;
    mapper = usersMapper == null ? StandardMapper.with(List.of()) : usersMapper;
    errors = new JsonErrors(mapper);
    streams.setCodec(mapper);
  }

  byte[] write(Object value, Type type) {
    if (foreign == null) {
      return writeOwn(value, type);
    }
    byte[] json = foreign.write(value, type);
    Limits.value(json.length);
    tree(json);
    return json;
  }

  private byte[] writeOwn(Object value, Type type) {
    Bounded bytes = new Bounded();
    try (JsonGenerator out = streams.createGenerator(bytes)) {
      writer(type).writeValue(out, value);
    } catch (IOException | RuntimeException e) {
      Limits.value(bytes.offered);
      throw errors.failure(
          "The value cannot be written as JSON for ", type, e, MissingNode::getInstance);
    }
    return bytes.toByteArray();
  }

  /** A plain class is written as what it is, so that a subclass loses no field unnoticed. */
  private ObjectWriter writer(Type type) throws JsonMappingException {
    JavaType declared = mapper.constructType(type);
    boolean asDeclared =
        !(type instanceof Class<?> plain)
            || (plain.isSealed()
                && mapper.getSerializerProviderInstance().findTypeSerializer(declared) != null);
    return asDeclared ? mapper.writerFor(declared) : mapper.writer();
  }

  Object read(byte[] bytes, Type type, boolean lenient) {
    if (foreign != null) {
      return foreign.read(bytes, type, lenient ? name -> {} : null);
    }
    return read(
        bytes,
        type,
        lenient
            ? mapper.reader().without(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            : mapper.reader());
  }

  /** Returns why a value would not read back from what was written for it, if it would not. */
  Optional<String> flaw(Object value, Type type, byte[] written, boolean lenient) {
    try {
      return ValueComparison.difference(mapper, value, read(written, type, lenient))
          .map(difference -> "In " + type.getTypeName() + ", " + difference + ".");
    } catch (InvalidValueException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the next JSON, with those members of the stored JSON that the type lacks. */
  byte[] carry(byte[] stored, byte[] next, Type type) {

    UnknownMembers unknown = new UnknownMembers(mapper);
    Object before;
    try {
      before =
          foreign == null
              ? read(stored, type, attentive().reader().withHandler(unknown))
              : foreign.read(stored, type, unknown::add);
    } catch (InvalidValueException passedOver) {
      return next;
    }
    if (unknown.isEmpty()) {
      return next;
    }
    JsonNode merged = exactTree(next);
    unknown.carry(exactTree(stored), exactTree(write(before, type)), merged);
    Wipe.bytes(next);
    return writeOwn(merged, JsonNode.class);
  }

  private ObjectMapper attentive() {
    ObjectMapper known = attentive;
    if (known == null) {
      known = UnknownMembers.attentive(mapper);
      attentive = known;
    }
    return known;
  }

  /** Returns an annotation of a value's classes that this mapper cannot see, if there is one. */
  Optional<String> unseenAnnotation(Class<?> type) {
    return foreign == null
        ? Reflection.annotationFrom("tools.jackson.", type, new HashSet<>())
        : Optional.empty();
  }

  private JsonNode exactTree(byte[] bytes) {
    return (JsonNode)
        read(
            bytes,
            JsonNode.class,
            trees().without(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES));
  }

  JsonNode tree(byte[] bytes) {
    return (JsonNode) read(bytes, JsonNode.class, trees());
  }

  private ObjectReader trees() {
    return mapper.reader().with(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
  }

  private JsonNode treeOrNothing(byte[] bytes) {
    try {
      return tree(bytes);
    } catch (CachetteException e) {
      return MissingNode.getInstance();
    }
  }

  private Object read(byte[] bytes, Type type, ObjectReader reader) {
    Object value;
    try (JsonParser in = streams.createParser(bytes)) {
      value =
          reader
              .forType(mapper.constructType(type))
              .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
              .readValue(in);
    } catch (IOException | RuntimeException e) {
      throw errors.failure("The value cannot be read as ", type, e, () -> treeOrNothing(bytes));
    }
    if (value == null) {
      throw new InvalidValueException(
          "The stored JSON is empty or null, not a "
              + type.getTypeName()
              + ". Overwrite or remove it.");
    }
    return value;
  }

  /** Stops a runaway value before it takes more memory than a value may have. */
  private static final class Bounded extends ByteArrayOutputStream {
    long offered;

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      offered += length;
      Limits.value(offered);
      super.write(bytes, offset, length);
    }
  }
}
