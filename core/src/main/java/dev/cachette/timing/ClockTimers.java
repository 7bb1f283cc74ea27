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

  private record Alarm(long millis, long order) {}

  private final NavigableMap<Alarm, Runnable> waiting =
      new TreeMap<>(Comparator.comparingLong(Alarm::millis).thenComparingLong(Alarm::order));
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
    Alarm alarm = new Alarm(millis, count++);
    waiting.put(alarm, task);
    lookAgain();
    return () -> cancel(alarm);
  }

  private synchronized void cancel(Alarm alarm) {
    waiting.remove(alarm);
  }

  private synchronized void look() {
    looking = false;
    Map<Alarm, Runnable> due = waiting.headMap(new Alarm(clock.getAsLong(), Long.MAX_VALUE));
    due.values().forEach(scheduler::execute);
    due.clear();
    lookAgain();
  }

  private void lookAgain() {
    if (!looking && !waiting.isEmpty()) {
      looking = true;
      scheduler.tick(LOOK, this::look);
    }
  }
}
