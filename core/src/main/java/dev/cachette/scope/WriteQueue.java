package dev.cachette.scope;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.backend.RecordId;
import dev.cachette.timing.Deadline;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Queues this process's transactions on one record, so that they do not starve each other. It is a
 * courtesy, and version checks keep the data right, so a long wait is simply given up.
 */
public final class WriteQueue {
  private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(250);

  private final ConcurrentMap<RecordId, Line> lines = new ConcurrentHashMap<>();

  private static final class Line {
    final ReentrantLock lock = new ReentrantLock(true);
    int members;
  }

  /** Waits for a turn. The same thread runs the result to end it. */
  Runnable take(RecordId id, Deadline deadline) {
    Line line =
        lines.compute(
            id,
            (key, found) -> {
              Line joined = found == null ? new Line() : found;
              joined.members++;
              return joined;
            });
    boolean locked = await(line, deadline);
    return () -> {
      if (locked) {
        line.lock.unlock();
      }
      lines.computeIfPresent(id, (key, found) -> --found.members == 0 ? null : found);
    };
  }

  private static boolean await(Line line, Deadline deadline) {
    try {
      return line.lock.tryLock(Math.min(PATIENCE_NANOS, deadline.nanosLeft() / 2), NANOSECONDS);
    } catch (InterruptedException e) {
      // The commit sees the flag and stops.
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
