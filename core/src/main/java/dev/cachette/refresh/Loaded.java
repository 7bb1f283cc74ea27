package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;

import dev.cachette.codec.ItemValues;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A loader's answer. */
public final class Loaded<T> {
  final @Nullable T value;
  final Duration lifetime;

  private Loaded(@Nullable T value, Duration lifetime) {
    this.value = value;
    this.lifetime = lifetime;
  }

  /**
   * A value, with a lifetime that counts from when the loader was called. An array of characters or
   * bytes is copied, so the loader may wipe it.
   */
  public static <T> Loaded<T> of(T value, Duration lifetime) {
    return new Loaded<>(
        ItemValues.cloneIfArray(requireNonNull(value)), Deadline.positive(lifetime, "A lifetime"));
  }

  /** There is no value to be had, as after a sign-out. The previous one, if any, is removed. */
  public static <T> Loaded<T> none() {
    return new Loaded<>(null, Duration.ZERO);
  }

  /** Leaves out the value. */
  @Override
  public String toString() {
    return value == null ? "Loaded[none]" : "Loaded[" + lifetime + "]";
  }
}
