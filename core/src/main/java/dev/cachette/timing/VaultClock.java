package dev.cachette.timing;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.CachetteException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The time that expiry goes by. It is the clock that the user gave, unless that is the system's and
 * is far from the backend server's, in which case it is the server's. Safe for threads.
 */
public final class VaultClock {
  /** How long an expired item stays stored, so that a clock a little ahead destroys nothing. */
  private static final long GRACE_MILLIS = 60_000;

  /** Two hosts that are each within this of the server are within the grace of each other. */
  private static final long TOLERANCE_MILLIS = GRACE_MILLIS / 2;

  private static final long PRECISION_MILLIS = 1000;
  private static final long SAMPLE_LIFE_MILLIS = 600_000;
  private static final int TRIES = 3;

  private final Clock given;
  private final boolean system;
  private volatile Supplier<Optional<Instant>> server = Optional::empty;
  private volatile Consumer<Throwable> report = failure -> {};

  /** Null if the backend has no clock. */
  private volatile @Nullable ClockReading sample;

  private volatile long correction;

  /** The server's, the system's and the monotonic clock at one moment. */
  private record ClockReading(long serverMillis, long systemMillis, long nanos) {
    long ageMillis() {
      return NANOSECONDS.toMillis(System.nanoTime() - nanos);
    }

    /** Whether it is old, or the system clock has since been set or has run on through a sleep. */
    boolean outdated() {
      long age = ageMillis();
      return age > SAMPLE_LIFE_MILLIS
          || Math.abs(System.currentTimeMillis() - systemMillis - age) > PRECISION_MILLIS;
    }
  }

  private static final class ClockSkewException extends CachetteException {
    private static final long serialVersionUID = 1;

    ClockSkewException(long skew) {
      super(
          ("This host's clock is %d seconds %s the server's. Until they agree, the vault goes by the"
                  + " server's clock and this host does not lead. Set the clock that is wrong.")
              .formatted(Math.round(Math.abs(skew) / 1000.0), skew < 0 ? "ahead of" : "behind"),
          null);
    }
  }

  public VaultClock(Clock given) {
    this.given = given;
    system = given.getClass().equals(Clock.systemUTC().getClass());
  }

  /**
   * Starts comparing with a server's clock, and reports each time that they come to be far apart.
   */
  public void follow(Supplier<Optional<Instant>> server, Consumer<Throwable> report) {
    this.server = server;
    this.report = report;
    measure();
  }

  /**
   * Returns at once. After a step of the system clock it is off until the next {@link #confirm}.
   */
  public long millis() {
    return given.millis() + correction;
  }

  /** Whether the system clock is in use, and is far from the server's. */
  public boolean farOff() {
    return correction != 0;
  }

  /**
   * Asks the server for the time again if the system clock cannot be trusted to have kept step.
   *
   * @return a number that changes whenever the correction does
   */
  public long confirm() {
    ClockReading known = sample;
    if (system && known != null && known.outdated()) {
      measure();
    }
    return correction;
  }

  /** Asks the server for the time. A slow answer says little, so it is asked for again. */
  public void measure() {
    for (int tries = 1; ; tries++) {
      Deadline prompt = Deadline.after(Duration.ofMillis(PRECISION_MILLIS));
      Optional<Instant> time = server.get();
      if (!prompt.passed() || tries == TRIES) {
        adopt(
            time.map(
                    now ->
                        new ClockReading(
                            now.toEpochMilli(), System.currentTimeMillis(), System.nanoTime()))
                .orElse(null));
        return;
      }
    }
  }

  private void adopt(@Nullable ClockReading next) {
    long skew = next == null || !system ? 0 : next.serverMillis() - next.systemMillis();
    boolean news;
    synchronized (this) {
      boolean far = Math.abs(skew) > TOLERANCE_MILLIS;
      news = far && !farOff();
      // A correction that still fits is kept, so that time does not jitter with each answer.
      if (!far || Math.abs(skew - correction) > PRECISION_MILLIS) {
        correction = far ? skew : 0;
      }
      sample = next;
    }
    if (news) {
      report.accept(new ClockSkewException(skew));
    }
  }

  /** Returns the time up to which entries may be deleted unasked: it has passed by both clocks. */
  public long cutoff() {
    ClockReading known = sample;
    long now = given.millis();
    return (known == null ? now : Math.min(now, known.serverMillis() + known.ageMillis()))
        - GRACE_MILLIS;
  }

  /** Returns the cutoff for a purge that the user asks for, in which a clock of their own rules. */
  public long requestedCutoff() {
    return system ? cutoff() : given.millis() - GRACE_MILLIS;
  }
}
