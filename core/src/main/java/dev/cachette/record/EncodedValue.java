package dev.cachette.record;

import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.crypto.wire.Utf8;
import dev.cachette.error.NewerFormatException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Encoded bytes, with what it takes to decode them. */
public final class EncodedValue {
  public static final int TEXT = 1;
  public static final int BYTES = 2;
  public static final int JSON = 3;
  public static final int CUSTOM = 4;

  private final int kind;
  private final int schema;
  private final byte[] bytes;
  private boolean shared;
  private boolean keepsText = true;

  /** Spares a cached value the decoding. A race only repeats the work. */
  private @Nullable String text;

  /** The same for JSON. Its fields are final, so it may be handed over without a lock. */
  private @Nullable Decoded decoded;

  /**
   * A reading of the bytes.
   *
   * @param value null if callers cannot share it
   */
  public record Decoded(Object format, Object mapper, @Nullable Object value) {}

  /** Takes over the array. */
  public EncodedValue(int kind, int schema, byte[] bytes) {
    this.kind = kind;
    this.schema = schema;
    this.bytes = bytes;
  }

  public int kind() {
    return kind;
  }

  public int schema() {
    return schema;
  }

  /** Returns the array itself, which the caller must neither change nor hand out. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns the bytes as text, or null if they are not UTF-8. */
  public @Nullable String text() {
    String known = text;
    if (known == null) {
      known = Utf8.decode(bytes);
      text = keepsText ? known : null;
    }
    return known;
  }

  public @Nullable Decoded decoded() {
    return decoded;
  }

  /** Whether this is in a cache that has room for its decoded form too. */
  public boolean keepsDecoded() {
    return shared && keepsText;
  }

  public void keep(Decoded reading) {
    decoded = reading;
  }

  public EncodedValue copy() {
    return new EncodedValue(kind, schema, bytes.clone());
  }

  public boolean sameAs(EncodedValue other) {
    return kind == other.kind && schema == other.schema && Arrays.equals(bytes, other.bytes);
  }

  /** Stops {@link #release} from wiping. Call it before other threads can see the object. */
  public void share(boolean keepText) {
    keepsText = keepText;
    shared = true;
  }

  /** Wipes the bytes, unless they are shared. */
  public void release() {
    if (!shared) {
      Wipe.bytes(bytes);
    }
  }

  /** Refuses if newer code wrote this value than the code that knows the given schema. */
  public void requireSchemaAtMost(int known) {
    if (schema > known) {
      throw new NewerFormatException(
          "An item is stored at version "
              + schema
              + ", and this code knows up to version "
              + known
              + ". It was left as it is. Upgrade the program, or remove the item.");
    }
  }
}
