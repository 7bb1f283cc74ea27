package dev.cachette.lease;

import dev.cachette.timing.Deadline;
import java.time.Clock;
import java.time.Duration;

/**
 * How long a holder may count on one write of its lease. It counts from before the write, and stops
 * short, so the holder gives up before a rival may begin.
 *
 * <p>The monotonic clock stands still while a machine sleeps, and the wall clock can be set back,
 * so it ends when either says so.
 */
final class LeaseValidity {
  private final Clock wall;
  private final long wallEnd;
  private final Deadline end;
  private final Deadline renewal;

  LeaseValidity(Duration length, Clock wall) {
    Duration safe = length.minus(length.dividedBy(5));
    this.wall = wall;
    wallEnd = Deadline.plus(wall.millis(), safe);
    end = Deadline.after(safe);
    renewal = Deadline.after(length.dividedBy(4));
  }

  boolean passed() {
    return end.passed() || wall.millis() > wallEnd;
  }

  Duration untilRenewal() {
    return Duration.ofNanos(renewal.nanosLeft());
  }
}
