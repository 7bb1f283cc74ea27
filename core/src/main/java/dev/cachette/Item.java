package dev.cachette;

import static java.util.Objects.requireNonNull;

import dev.cachette.codec.ItemSchema;
import dev.cachette.codec.UserCode;
import dev.cachette.codec.ValueFormats;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Limits;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The name and type of a value, with its rules. It holds no value and belongs to no vault, so it is
 * usually a constant. Immutable: each refining method returns a new item.
 *
 * <p>A name is 1 to 1,024 bytes of UTF-8 and is exact: case, spaces and separators all count. A
 * longer one throws {@link LimitExceededException}, and an empty or ill-formed one {@link
 * InvalidValueException}. Namespaces and buckets are named by the same rules.
 */
public final class Item<T> {
  private final String name;
  private final ItemSchema<T> schema;
  private final @Nullable Duration ttl;

  private Item(String name, ItemSchema<T> schema, @Nullable Duration ttl) {
    this.name = Limits.name(name);
    this.schema = schema;
    this.ttl = ttl;
  }

  /**
   * Declares an item. {@code String} and {@code char[]} are stored as text, {@code byte[]} as
   * bytes, and anything else as JSON. Arrays are copied on the way in and out, so the caller may
   * wipe them.
   */
  public static <T> Item<T> of(String name, Class<T> type) {
    return new Item<>(name, ItemSchema.first(ValueFormats.of(type)), null);
  }

  /** Declares an item of a generic type, stored as JSON. */
  public static <T> Item<T> of(String name, TypeRef<T> type) {
    return new Item<>(name, ItemSchema.first(ValueFormats.of(type.type)), null);
  }

  /** Declares an item with an encoding of its own. */
  public static <T> Item<T> of(String name, Codec<T> codec) {
    return new Item<>(
        name,
        ItemSchema.first(
            ValueFormats.custom(
                codec.isJson() ? EncodedValue.JSON : EncodedValue.CUSTOM,
                codec::encode,
                codec::decode)),
        null);
  }

  /** Declares an item that reads whatever is stored, of any kind and version, as tools need to. */
  public static Item<StoredValue> raw(String name) {
    return new Item<>(name, ItemSchema.unversioned(StoredValue.FORMAT), null);
  }

  /** Returns the name, exactly as it was given. */
  public String name() {
    return name;
  }

  /** Returns the version that values are written with: 1, plus one for each migration. */
  public int version() {
    return schema.version();
  }

  /** Returns an item of another name, with this one's type, rules, migrations and time to live. */
  public Item<T> named(String name) {
    return new Item<>(name, schema, ttl);
  }

  /** Gives reads a copy of this value when none is stored. It is not stored, listed or counted. */
  public Item<T> withDefault(T value) {
    return new Item<>(name, schema.withDefault(requireNonNull(value)), ttl);
  }

  /**
   * Makes writes expire after this time unless they say otherwise, whatever the storage's own is.
   */
  public Item<T> withTtl(Duration ttl) {
    return new Item<>(name, schema, Deadline.positive(ttl, "A time to live"));
  }

  /** Passes every value, written or read, through a function. Rules apply in the order declared. */
  public Item<T> normalisedBy(UnaryOperator<T> normaliser) {
    requireNonNull(normaliser);
    return new Item<>(
        name, schema.withRule(value -> UserCode.call("normaliser", normaliser, value)), ttl);
  }

  /**
   * Refuses, with {@link InvalidValueException}, every value written or read that fails a test.
   *
   * @param requirement what the test asks, for the message, such as "must be positive"
   */
  public Item<T> validatedBy(Predicate<? super T> test, String requirement) {
    requireNonNull(test);
    requireNonNull(requirement);
    return new Item<>(
        name,
        schema.withRule(
            value -> {
              if (!UserCode.<T, Boolean>call("validator", test::test, value)) {
                throw new InvalidValueException(
                    "The value breaks its item's rule: " + requirement + ". Nothing was changed.");
              }
              return value;
            }),
        ttl);
  }

  /**
   * Makes a read treat an invalid stored value as absent, after telling the callback. The value
   * stays stored. Damage and newer versions are still errors.
   */
  public Item<T> orDefaultIfInvalid(Consumer<? super InvalidValueException> callback) {
    return new Item<>(name, schema.withFallback(requireNonNull(callback)), ttl);
  }

  /**
   * Declares the next version of this item. A read of an older value runs the steps from its
   * version on, and writes the result back atomically, keeping its expiry. A step may run more than
   * once, but only one result is stored.
   *
   * <p>The name and time to live carry over. The default, rules and fallback do not: declare them
   * after the last step.
   */
  public <N> Item<N> migrateTo(Class<N> type, Function<? super T, ? extends N> step) {
    return succeededBy(of(name, type), step);
  }

  /** Declares a next version of a generic type, as {@link #migrateTo(Class, Function)} does. */
  public <N> Item<N> migrateTo(TypeRef<N> type, Function<? super T, ? extends N> step) {
    return succeededBy(of(name, type), step);
  }

  /** Declares a next version with a codec, as {@link #migrateTo(Class, Function)} does. */
  public <N> Item<N> migrateTo(Codec<N> codec, Function<? super T, ? extends N> step) {
    return succeededBy(of(name, codec), step);
  }

  /**
   * Makes reads migrate in memory only, so that older code that is still running can read the item
   * until this code writes it. It carries over to later versions.
   */
  public Item<T> withoutWriteBack() {
    return new Item<>(name, schema.withoutWriteBack(), ttl);
  }

  /**
   * Makes reads pass over JSON members that the type lacks, and {@link Items#update} put them back,
   * so that this code can run beside newer code that has added some. A {@code set} replaces the
   * whole value, and so drops them. Declare it after the last migration step.
   *
   * <p>They are kept at any depth, for as long as the object that holds them stays, as the same
   * subtype. In a list, that is an element that is unchanged, wherever it has moved, or one that is
   * changed in its place while the length stays the same.
   */
  public Item<T> keepingUnknownMembers() {
    return new Item<>(name, schema.keepingUnknownMembers(), ttl);
  }

  private <N> Item<N> succeededBy(Item<N> next, Function<? super T, ? extends N> step) {
    return new Item<>(name, schema.migrateTo(next.schema.format(), requireNonNull(step)), ttl);
  }

  ItemSchema<T> schema() {
    return schema;
  }

  @Nullable Duration ttl() {
    return ttl;
  }

  /** Leaves out the name, which a vault keeps secret too. */
  @Override
  public String toString() {
    return "Item[version " + version() + "]";
  }
}
