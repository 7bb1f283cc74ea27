package dev.cachette.codec;

import dev.cachette.record.Value;
import java.lang.reflect.Type;
import java.util.Optional;

/**
 * Values as JSON.
 *
 * @param lenient whether members that the type lacks are passed over, and carried through an update
 */
record JsonForm<T>(Type type, boolean lenient) implements Form<T> {
  @Override
  public Value encode(T value, int schema, Json json) {
    return new Value(Value.JSON, schema, json.mapping().write(value, type));
  }

  @Override
  public T decode(Value stored, Json json) {
    if (!isJson(stored)) {
      throw Forms.mismatch(stored, Value.JSON);
    }
    @SuppressWarnings("unchecked") // Jackson builds the type that T was declared with.
    T value = (T) json.mapping().read(stored.bytes(), type, lenient);
    return value;
  }

  private static boolean isJson(Value stored) {
    return stored.kind() == Value.JSON || stored.kind() == Value.TEXT;
  }

  @Override
  public Form<T> keepingUnknownMembers() {
    return new JsonForm<>(type, true);
  }

  @Override
  public Value carry(Value stored, Value next, Json json) {
    return lenient && isJson(stored) && stored.schema() == next.schema()
        ? new Value(
            Value.JSON, next.schema(), json.mapping().carry(stored.bytes(), next.bytes(), type))
        : next;
  }

  @Override
  public void checkWrite(T value, Value encoded, Json json) {
    json.typeCheck().beforeWrite(type, value, () -> flaw(value, encoded, json));
  }

  @Override
  public boolean allowsWriteBack(T value, Value encoded, Json json) {
    return json.typeCheck().allowsWriteBack(type, () -> flaw(value, encoded, json));
  }

  private Optional<String> flaw(T value, Value encoded, Json json) {
    return json.mapping().flaw(value, type, encoded.bytes(), lenient);
  }
}
