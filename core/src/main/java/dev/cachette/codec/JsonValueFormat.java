package dev.cachette.codec;

import dev.cachette.record.EncodedValue;
import java.lang.reflect.Type;
import java.util.Optional;

/**
 * Values as JSON.
 *
 * @param lenient whether members that the type lacks are passed over whatever the mapper says. What
 *     is passed over is carried through an update
 */
record JsonValueFormat<T>(Type type, boolean lenient) implements ValueFormat<T> {
  @Override
  public EncodedValue encode(T value, int schema, JsonSupport json) {
    return new EncodedValue(EncodedValue.JSON, schema, json.boundedMapper().write(value, type));
  }

  @Override
  @SuppressWarnings({
    "unchecked",
    "ReferenceEquality"
  }) // Jackson builds the type that T was declared with.
  public T decode(EncodedValue stored, JsonSupport json) {
    EncodedValue.Decoded earlier = stored.decoded();
    boolean known =
        earlier != null
            && earlier.mapper() == json
            && (earlier.format() == this || equals(earlier.format()));
    if (earlier != null && known && earlier.value() != null) {
      return (T) earlier.value();
    }
    if (!isJson(stored)) {
      throw ValueFormats.mismatch(stored, EncodedValue.JSON);
    }
    Object value = json.boundedMapper().read(stored.bytes(), type, lenient);
    if (!known && stored.keepsDecoded()) {
      // The cache allows for a decoded form about as large as the bytes, which many small parts
      // would exceed.
      boolean shareable = Immutability.holds(value, 32 + stored.bytes().length / 32);
      stored.keep(new EncodedValue.Decoded(this, json, shareable ? value : null));
    }
    return (T) value;
  }

  private static boolean isJson(EncodedValue stored) {
    return stored.kind() == EncodedValue.JSON || stored.kind() == EncodedValue.TEXT;
  }

  @Override
  public ValueFormat<T> keepingUnknownMembers() {
    return new JsonValueFormat<>(type, true);
  }

  @Override
  public EncodedValue carry(EncodedValue stored, EncodedValue next, JsonSupport json) {
    return isJson(stored) && stored.schema() == next.schema()
        ? new EncodedValue(
            EncodedValue.JSON,
            next.schema(),
            json.boundedMapper().carry(stored.bytes(), next.bytes(), type))
        : next;
  }

  @Override
  public void checkWrite(T value, EncodedValue encoded, JsonSupport json) {
    json.checker()
        .once(
            value.getClass(),
            () ->
                json.boundedMapper()
                    .unseenAnnotation(value.getClass())
                    .map(
                        annotation ->
                            "The Jackson 3 annotation "
                                + annotation
                                + " is ignored, since this vault uses Jackson 2. Add cachette-jackson3, and give the vault's builder a Jackson3.binding."));
    json.checker().beforeWrite(type, value, () -> flaw(value, encoded, json));
  }

  @Override
  public boolean allowsWriteBack(T value, EncodedValue encoded, JsonSupport json) {
    return json.checker().allowsWriteBack(type, () -> flaw(value, encoded, json));
  }

  private Optional<String> flaw(T value, EncodedValue encoded, JsonSupport json) {
    return json.boundedMapper().flaw(value, type, encoded.bytes(), lenient);
  }
}
