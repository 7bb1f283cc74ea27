package dev.cachette.timing;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/** Lets a builder refuse a setting that is given twice. */
public final class BuilderSettings {
  private final Set<String> given = new HashSet<>();

  public <T> T once(String setting, T value) {
    requireNonNull(value, setting);
    if (!given.add(setting)) {
      throw new IllegalStateException("The " + setting + " was already given.");
    }
    return value;
  }

  /** Also refuses a time under a millisecond. */
  public Duration positive(String setting, Duration time) {
    return once(setting, Deadline.positive(time, "The " + setting));
  }
}
