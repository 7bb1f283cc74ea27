package dev.cachette.timing;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** The threads that all of this JVM's vaults share. The last user to leave ends them. */
final class SharedThreads {
  private static final Duration SLOW = Duration.ofMillis(250);

  private static @Nullable SharedThreads current;

  private final Set<Thread> timerThreads = ConcurrentHashMap.newKeySet();
  final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(
          1,
          task -> {
            Thread thread = newThread(task);
            timerThreads.add(thread);
            return thread;
          });

  /** Listeners, and background reads and writes. */
  final ElasticPool general = new ElasticPool(16, 256, SLOW, timer);

  /** Work that must not wait behind users' code, such as renewing a lease. */
  final ElasticPool vital = new ElasticPool(8, 32, SLOW, timer);

  /** The loaders of single refreshers. */
  final ElasticPool loads = new ElasticPool(32, 128, Duration.ofSeconds(1), timer);

  /** Work that may last for good, and whose amount its owner bounds. */
  final ElasticPool dedicated = new ElasticPool(Integer.MAX_VALUE, Integer.MAX_VALUE, SLOW, timer);

  private int users;

  private SharedThreads() {
    timer.setRemoveOnCancelPolicy(true);
  }

  static synchronized SharedThreads join() {
    if (current == null) {
      current = new SharedThreads();
    }
    current.users++;
    return current;
  }

  private static synchronized boolean wasLast(SharedThreads threads) {
    if (--threads.users == 0) {
      current = null;
    }
    return threads.users == 0;
  }

  void leave(Deadline deadline) {
    if (wasLast(this)) {
      List.of(general, vital, loads, dedicated).forEach(pool -> pool.shutDown(deadline));
      timer.shutdownNow();
      timerThreads.forEach(deadline::join);
    }
  }

  /** A thread outlives the caller that caused it, so it inherits none of that one's values. */
  static Thread newThread(Runnable task) {
    Thread thread = new Thread(null, task, "cachette", 0, false);
    thread.setDaemon(true);
    return thread;
  }
}
