package dev.cachette;

import dev.cachette.timing.Meters;
import java.time.Duration;

/** What a vault has done since it was opened. The counts are live, and tell no name or value. */
public final class Statistics {
  /** A kind of work. Later versions may add kinds. */
  public enum Activity {
    /** A call to the backend that reads one record, several or a page. */
    READ,
    /** A call to the backend that commits, even checks alone. */
    COMMIT,
    /** A call of a refresher's loader. */
    LOAD
  }

  private final Meters meters;

  Statistics(Meters meters) {
    this.meters = meters;
  }

  /** Returns how many such calls have ended, failed ones included. */
  public long count(Activity activity) {
    return meter(activity).count.sum();
  }

  /** Returns how long those calls took in all. */
  public Duration time(Activity activity) {
    return Duration.ofNanos(meter(activity).nanos.sum());
  }

  /** Returns how many of those calls threw. */
  public long failures(Activity activity) {
    return meter(activity).failures.sum();
  }

  /**
   * Returns how many commits found a record other than expected, as when another writer has come
   * first.
   */
  public long conflicts() {
    return meters.conflicts.sum();
  }

  /** Returns how many failures reached no caller, and so went to a failure handler. */
  public long reportedFailures() {
    return meters.reportedFailures.sum();
  }

  /** Returns how often the backend's notices have stopped. */
  public long noticeGaps() {
    return meters.noticeGaps.sum();
  }

  /** Whether notices have stopped for now, so that the cache is not used and watchers wait. */
  public boolean noticesLost() {
    return meters.noticesLost.get();
  }

  private Meters.Meter meter(Activity activity) {
    return switch (activity) {
      case READ -> meters.reads;
      case COMMIT -> meters.commits;
      case LOAD -> meters.loads;
    };
  }
}
