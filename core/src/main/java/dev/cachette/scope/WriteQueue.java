package dev.cachette.scope;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.backend.RecordId;
import dev.cachette.timing.Deadline;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Queues this vault's transactions on one record, in order, so that they do not starve each other.
 * Version checks keep the data right without it. So the next in line waits only briefly for one
 * that is slow, whose callback may be waiting for that very write.
 */
final class WriteQueue {
  private static final long PATIENCE_NANOS = MILLISECONDS.toNanos(250);

  private final ConcurrentMap<RecordId, Line> lines = new ConcurrentHashMap<>();

  private record Turn(Thread thread, CountDownLatch over) {}

  private static final class Line {
    /** Held by whoever is next. */
    final ReentrantLock front = new ReentrantLock(true);

    volatile @Nullable Turn turn;
    int members;
  }

  /** Waits for a turn, until the deadline. Running the result ends the turn. */
  Runnable take(RecordId id, Deadline deadline) {
    Line line =
        lines.compute(
            id,
            (key, found) -> {
              Line joined = found == null ? new Line() : found;
              joined.members++;
              return joined;
            });
    Turn own = new Turn(Thread.currentThread(), new CountDownLatch(1));
    Runnable end =
        () -> {
          own.over().countDown();
          lines.computeIfPresent(id, (key, found) -> --found.members == 0 ? null : found);
        };
    try {
      Turn current = line.turn;
      boolean nested =
          current != null && current.thread().equals(own.thread()) && current.over().getCount() > 0;
      if (!nested) {
        await(line, own, deadline);
      }
    } catch (RuntimeException e) {
      end.run();
      throw e;
    }
    return end;
  }

  private static void await(Line line, Turn own, Deadline deadline) {
    deadline.await(nanos -> line.front.tryLock(nanos, NANOSECONDS));
    try {
      Turn before = line.turn;
      if (before != null) {
        deadline.tryAwait(
            nanos -> before.over().await(Math.min(PATIENCE_NANOS, nanos / 2), NANOSECONDS));
      }
      line.turn = own;
    } finally {
      line.front.unlock();
    }
  }
}
