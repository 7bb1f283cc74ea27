package dev.cachette.timing;

import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongSupplier;

/**
 * Tasks that wait for a time on the vault's clock. That clock can jump, when a laptop wakes or a
 * test moves it, so it is looked at often instead of slept on.
 */
final class ClockTimers {
  private static final Duration LOOK = Duration.ofMillis(100);

  private record Due(long millis, long order) {}

  private final NavigableMap<Due, Runnable> waiting =
      new TreeMap<>(Comparator.comparingLong(Due::millis).thenComparingLong(Due::order));
  private final LongSupplier clock;
  private final Scheduler scheduler;
  private long count;
  private boolean looking;

  ClockTimers(LongSupplier clock, Scheduler scheduler) {
    this.clock = clock;
    this.scheduler = scheduler;
  }

  synchronized Runnable set(long millis, Runnable task) {
    if (millis == Long.MAX_VALUE) {
      return () -> {};
    }
    Due time = new Due(millis, count++);
    waiting.put(time, task);
    lookAgain();
    return () -> cancel(time);
  }

  private synchronized void cancel(Due time) {
    waiting.remove(time);
  }

  private synchronized void look() {
    looking = false;
    Map<Due, Runnable> due = waiting.headMap(new Due(clock.getAsLong(), Long.MAX_VALUE));
    due.values().forEach(scheduler::execute);
    due.clear();
    lookAgain();
  }

  private void lookAgain() {
    if (!looking && !waiting.isEmpty()) {
      looking = true;
      // All vaults look at the same moments, so that one wake-up serves them all.
      scheduler.tick(LOOK.minusNanos(Math.floorMod(System.nanoTime(), LOOK.toNanos())), this::look);
    }
  }
}
