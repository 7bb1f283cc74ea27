package dev.cachette.refresh;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.internals.StorageInternals;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.lock.Locker;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The settings that both builders gather. Giving one twice throws {@link IllegalStateException}.
 */
final class RefreshSettings {
  final BuilderSettings given = new BuilderSettings();
  final Storage storage;
  final StorageInternals internals;
  private double ahead = 0.25;
  private Duration firstBackoff = Duration.ofSeconds(1);
  private Duration longestBackoff = Duration.ofSeconds(30);
  private Duration loadTimeout = Duration.ofSeconds(30);
  private Duration keep = Deadline.FOREVER;
  private Duration lease = LeaseAcquirer.USUAL_LENGTH;
  private Duration absence;
  private int absentAnswers;
  private @Nullable Locker locker;
  private Consumer<? super Throwable> onFailure;

  RefreshSettings(Storage storage, Duration absence, int absentAnswers) {
    this.storage = storage;
    this.absence = absence;
    this.absentAnswers = absentAnswers;
    internals = new StorageInternals(storage);
    onFailure = internals.scheduler().reporter();
  }

  void ahead(double part) {
    if (!(part >= 0 && part < 1)) {
      throw new IllegalArgumentException("The part of a lifetime must be at least 0 and under 1.");
    }
    ahead = given.once("time ahead", part);
  }

  void backoff(Duration first, Duration longest) {
    firstBackoff = given.positive("first backoff", first);
    longestBackoff = given.positive("longest backoff", longest);
  }

  void loadTimeout(Duration timeout) {
    loadTimeout = given.positive("load timeout", timeout);
  }

  void keepExpiredFor(Duration time) {
    keep = given.positive("time to keep", time);
  }

  void lease(Duration length) {
    lease = given.positive("lease", length);
  }

  void rememberAbsenceFor(Duration time) {
    if (time.isNegative()) {
      throw new IllegalArgumentException("The time to remember absence cannot be negative.");
    }
    absence = given.once("time to remember absence", time);
    absentAnswers = 1;
  }

  void locker(Locker locker) {
    this.locker = given.once("locker", locker);
  }

  void onFailure(Consumer<? super Throwable> handler) {
    onFailure = given.once("failure handler", handler);
  }

  RefreshPolicy policy() {
    return new RefreshPolicy(
        ahead,
        firstBackoff,
        longestBackoff,
        loadTimeout,
        keep,
        lease,
        absence,
        absentAnswers,
        locker,
        onFailure);
  }

  static <T> Item<T> withoutDefault(StorageInternals internals, Item<T> item) {
    if (internals.valuesOf(item).whenAbsent().isPresent()) {
      throw new IllegalArgumentException(
          "A refreshed item cannot have a default, which would hide the need to load it.");
    }
    return item;
  }
}
