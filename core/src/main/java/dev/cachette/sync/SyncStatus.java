package dev.cachette.sync;

import dev.cachette.error.CachetteException;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** How a {@link Sync} stands at one moment. A unit is a bucket, or one item of a namespace. */
public final class SyncStatus {
  private final SyncEngine.Progress progress;
  private final long pending;

  SyncStatus(SyncEngine.Progress progress, long pending) {
    this.progress = progress;
    this.pending = pending;
  }

  /** Returns when a round last succeeded. From before a restart, that is right to a minute. */
  public Optional<Instant> lastSuccess() {
    return Optional.ofNullable(progress.lastSuccess());
  }

  /** Returns how many units have changes that the remote has not had. */
  public long pending() {
    return pending;
  }

  /** Returns how many units the round that is under way, or else the last, has been through. */
  public long unitsDone() {
    return progress.unitsDone();
  }

  /** Returns why the last round failed, as it does offline, or empty if it succeeded. */
  public Optional<RuntimeException> failure() {
    return Optional.ofNullable(progress.failure());
  }

  /**
   * Whether the remote is another vault, or has undone a change of keys, so that nothing is synced
   * until {@link Sync#acceptRemote}.
   */
  public boolean awaitsAcceptance() {
    return progress.refused();
  }

  /**
   * Returns the units that are damaged, too large or too new, and why. They are named as {@code
   * bucket/NAME} or {@code namespace/NAME/ITEM}. All others are still synced.
   */
  public Map<String, CachetteException> stopped() {
    return progress.stopped();
  }

  /** Leaves out the names. */
  @Override
  public String toString() {
    return "SyncStatus["
        + pending
        + " pending, "
        + stopped().size()
        + " stopped"
        + (failure().isPresent() ? ", failing]" : "]");
  }
}
