package dev.cachette.codec;

import dev.cachette.error.InvalidValueException;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Finds out, as a value is written, that its type would not read back. Safe for threads. */
public final class RoundTripChecker {
  private final boolean strict;
  private final Consumer<Throwable> report;
  private final Map<List<Type>, AtomicLong> writes = new ConcurrentHashMap<>();
  private final Set<Class<?>> inspected = ConcurrentHashMap.newKeySet();
  private final Set<List<Type>> reported = ConcurrentHashMap.newKeySet();

  public RoundTripChecker(boolean strict, Consumer<Throwable> report) {
    this.strict = strict;
    this.report = report;
  }

  /**
   * Refuses a flawed value if strict, and otherwise reports its type once. A flaw can hide behind a
   * member that is null, so after the first write of a class the 2nd, 4th, 8th and so on are
   * checked.
   */
  void beforeWrite(Type type, Object value, Supplier<Optional<String>> flaw) {
    List<Type> key = List.of(type, value.getClass());
    if (strict) {
      flaw.get()
          .ifPresent(
              why -> {
                throw new InvalidValueException(
                    "The value would not read back as it is, so nothing was written. " + why);
              });
    } else if (!reported.contains(key)
        && Long.bitCount(writes.computeIfAbsent(key, any -> new AtomicLong()).incrementAndGet())
            == 1) {
      flaw.get()
          .ifPresent(
              why ->
                  reportOnce(
                      key, "A value is being written that will not read back as it is. " + why));
    }
  }

  /** Whether a migrated value may take the place of the stored one, which may be the only copy. */
  boolean allowsWriteBack(Type type, Supplier<Optional<String>> flaw) {
    Optional<String> found = flaw.get();
    found.ifPresent(
        why ->
            reportOnce(
                List.of(type),
                "A migrated value would not read back as it is, so the stored one was kept. "
                    + why));
    return found.isEmpty();
  }

  /** Looks at a class the first time that it is written, and reports what is found. */
  void once(Class<?> type, Supplier<Optional<String>> finding) {
    if (!inspected.contains(type) && inspected.add(type)) {
      finding.get().map(InvalidValueException::new).ifPresent(report);
    }
  }

  private void reportOnce(List<Type> key, String message) {
    if (reported.add(key)) {
      report.accept(new InvalidValueException(message));
    }
  }
}
