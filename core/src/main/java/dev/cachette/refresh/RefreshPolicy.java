package dev.cachette.refresh;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cachette.lock.Locker;
import dev.cachette.record.Entry;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A refresher's settings.
 *
 * @param ahead the part of a lifetime that is left when a refresh becomes due; zero for never
 * @param absence for how long a loader's answer that there is no value is remembered
 * @param absentAnswers how many such answers in a row it takes to be remembered
 */
record RefreshPolicy(
    double ahead,
    Duration firstBackoff,
    Duration longestBackoff,
    Duration loadTimeout,
    Duration keep,
    Duration lease,
    Duration absence,
    int absentAnswers,
    @Nullable Locker locker,
    Consumer<? super Throwable> onFailure) {
  /** Returns a time in the first half of the window, so that hosts do not all try at once. */
  long due(Entry entry) {
    if (ahead == 0 || entry.expires() == Entry.NEVER) {
      return Entry.NEVER;
    }
    if (entry.expires() <= entry.written()) {
      // The next may arrive expired too, and the issuer must not be called in a loop.
      return Deadline.plus(entry.written(), longestBackoff);
    }
    double window = ahead * (entry.expires() - entry.written());
    return entry.expires() - (long) (window * ThreadLocalRandom.current().nextDouble(0.5, 1));
  }

  /** Doubles with each earlier failure, less up to a quarter at random. */
  Duration backoff(int earlierFailures) {
    double millis =
        Math.min(
            (double) TimeUnit.MILLISECONDS.convert(longestBackoff),
            Math.scalb((double) TimeUnit.MILLISECONDS.convert(firstBackoff), earlierFailures));
    return Duration.ofMillis(
        (long) Math.ceil(millis * ThreadLocalRandom.current().nextDouble(0.75, 1)));
  }

  /** Returns how long a loader has before it is given up. */
  Duration longestLoad() {
    return Duration.ofMillis(Deadline.plus(MILLISECONDS.convert(loadTimeout), lease));
  }

  /** Returns how long closing waits for a load, and for its answer to be stored. */
  Duration longestClose(Duration timeout) {
    return Duration.ofMillis(Deadline.plus(longestLoad().toMillis(), timeout));
  }
}
