package dev.cachette.testkit;

import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.RandomGenerator;
import net.jqwik.api.Shrinkable;
import net.jqwik.api.sessions.JqwikSession;

/**
 * Runs jqwik's generators and shrinking inside a Jupiter test. Under jqwik's own engine a
 * subclass's factory would lose {@code @TempDir}, {@code @BeforeAll} and every other Jupiter
 * extension.
 */
final class Trials {
  private static final int SIZE = 1000;
  private static final Duration SHRINKING = Duration.ofSeconds(20);

  private Trials() {}

  private record Failure<T>(Shrinkable<T> sample, Throwable thrown) {}

  /** Checks a property on seeded samples, and reports the simplest failing one that it can find. */
  static <T> void forAll(int tries, Supplier<Arbitrary<T>> samples, Consumer<T> property) {
    long seed = Long.getLong("cachette.seed", 1);
    long total = (long) tries * Math.max(1, Integer.getInteger("cachette.effort", 1));
    Random random = new Random(seed);
    JqwikSession.run(
        () -> {
          RandomGenerator<T> generator = samples.get().generator(SIZE, true);
          for (long i = 0; i < total; i++) {
            Optional<Failure<T>> failure = attempt(generator.next(random), property);
            if (failure.isPresent()) {
              Failure<T> least = shrink(failure.get(), property);
              throw new AssertionError(
                  "With -Dcachette.seed=" + seed + ", this fails: " + least.sample().value(),
                  least.thrown());
            }
          }
        });
  }

  private static <T> Failure<T> shrink(Failure<T> failure, Consumer<T> property) {
    long start = System.nanoTime();
    while (true) {
      Shrinkable<T> sample = failure.sample();
      Optional<Failure<T>> simpler =
          sample
              .shrink()
              .takeWhile(candidate -> !Await.passed(start, SHRINKING))
              .filter(candidate -> candidate.distance().compareTo(sample.distance()) < 0)
              .flatMap(candidate -> attempt(candidate, property).stream())
              .findFirst();
      if (simpler.isEmpty()) {
        return failure;
      }
      failure = simpler.get();
    }
  }

  private static <T> Optional<Failure<T>> attempt(Shrinkable<T> sample, Consumer<T> property) {
    try {
      property.accept(sample.value());
      return Optional.empty();
    } catch (AssertionError | RuntimeException e) {
      return Optional.of(new Failure<>(sample, e));
    }
  }
}
