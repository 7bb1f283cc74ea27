package dev.cachette.remote;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.CachetteException;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Keeps one source of notices for all the vaults on a server, and owns up to each gap in them. */
public final class NoticeHub<S extends NoticeSource> {
  private static final long FIRST_PAUSE_NANOS = 20_000_000;

  /** After this many failed tries, a gap is worth a warning. */
  private static final int LASTING = 5;

  private final Scheduler scheduler;
  private final ReentrantLock opening = new ReentrantLock();

  // Guarded by this. A follower is with one reader, or lost, or neither while it is being attached.
  private final Set<Follower<S>> subscribed = new HashSet<>();
  private final Map<String, Reader> readers = new HashMap<>();
  private final Map<Follower<S>, String> lost = new LinkedHashMap<>();
  private boolean reconnecting;

  private final class Reader {
    final String node;
    final S source;
    final Set<Follower<S>> followers = new HashSet<>();
    final InterruptibleTask task = new InterruptibleTask(() -> read(this));

    Reader(String node, S source) {
      this.node = node;
      this.source = source;
    }
  }

  public NoticeHub(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  /** Starts telling a follower, or throws. Running the result stops it. */
  public Runnable subscribe(Follower<S> follower, Deadline deadline) {
    synchronized (this) {
      subscribed.add(follower);
    }
    try {
      Reader reader = enrol(follower, deadline);
      follower.join(reader.source, deadline);
    } catch (RuntimeException | Error e) {
      unsubscribe(follower);
      throw e;
    }
    return () -> unsubscribe(follower);
  }

  private Reader enrol(Follower<S> follower, Deadline deadline) {
    String node = follower.locate(deadline);
    deadline.await(nanos -> opening.tryLock(nanos, NANOSECONDS));
    try {
      synchronized (this) {
        Reader running = readers.get(node);
        if (running != null) {
          return add(running, follower);
        }
      }
      Reader reader = new Reader(node, follower.openSource(deadline));
      synchronized (this) {
        readers.put(node, reader);
        scheduler.dedicate(reader.task);
        return add(reader, follower);
      }
    } finally {
      opening.unlock();
    }
  }

  private Reader add(Reader reader, Follower<S> follower) {
    lost.remove(follower);
    reader.followers.add(follower);
    return reader;
  }

  private void unsubscribe(Follower<S> follower) {
    Reader reader;
    boolean last;
    synchronized (this) {
      subscribed.remove(follower);
      lost.remove(follower);
      reader =
          readers.values().stream()
              .filter(candidate -> candidate.followers.contains(follower))
              .findAny()
              .orElse(null);
      if (reader == null) {
        return;
      }
      reader.followers.remove(follower);
      last = reader.followers.isEmpty() && readers.remove(reader.node, reader);
    }
    if (last) {
      reader.task.interrupt();
      reader.task.outlast(Deadline.after(Duration.ofSeconds(5)));
    } else {
      follower.leave(reader.source);
    }
  }

  private void read(Reader reader) {
    try (S source = reader.source) {
      try {
        source.deliver();
      } finally {
        ended(reader);
      }
    } catch (RuntimeException | Error e) {
      log(Level.DEBUG, e);
    }
  }

  private synchronized void ended(Reader reader) {
    readers.remove(reader.node, reader);
    for (Follower<S> follower : reader.followers) {
      lost.put(follower, reader.node);
      follower.listener().lost();
    }
    reader.followers.clear();
    if (!reconnecting) {
      reconnectAfter(0);
    }
  }

  private synchronized void reconnectAfter(int failures) {
    reconnecting = !lost.isEmpty();
    if (reconnecting) {
      long pause = FIRST_PAUSE_NANOS << Math.min(failures, 5);
      scheduler.tick(
          Duration.ofNanos(ThreadLocalRandom.current().nextLong(pause, 2 * pause)),
          () -> scheduler.dedicate(() -> reconnect(failures)));
    }
  }

  private void reconnect(int earlierFailures) {
    int failures = earlierFailures;
    for (Follower<S> follower = firstLost(); follower != null; follower = firstLost()) {
      try {
        if (!reattach(follower)) {
          break;
        }
        failures = 0;
      } catch (RuntimeException | Error e) {
        if (putLast(follower)) {
          log(failures == LASTING ? Level.WARNING : Level.DEBUG, e);
        }
        break;
      }
    }
    reconnectAfter(failures + 1);
  }

  private synchronized @Nullable Follower<S> firstLost() {
    return lost.isEmpty() ? null : lost.keySet().iterator().next();
  }

  /**
   * Each try is short, so that one on a frozen server does not hold up the move to its successor.
   */
  private boolean reattach(Follower<S> follower) {
    Deadline deadline = CallRunner.promptly();
    Reader reader = enrol(follower, deadline);
    try {
      follower.join(reader.source, deadline);
    } catch (RuntimeException | Error e) {
      reader.task.interrupt();
      throw e;
    }
    synchronized (this) {
      if (subscribed.contains(follower)) {
        boolean whole = reader.followers.contains(follower);
        if (whole) {
          follower.listener().reset();
        }
        return whole;
      }
    }
    // It was closed meanwhile.
    unsubscribe(follower);
    follower.leave(reader.source);
    return true;
  }

  /**
   * Lets the vaults of other servers try first, and then its neighbours. Returns false if it has
   * closed.
   */
  private synchronized boolean putLast(Follower<S> follower) {
    String node = lost.remove(follower);
    if (node != null) {
      for (Follower<S> neighbour : List.copyOf(lost.keySet())) {
        if (lost.remove(neighbour, node)) {
          lost.put(neighbour, node);
        }
      }
      lost.put(follower, node);
    }
    if (!subscribed.contains(follower)) {
      lost.remove(follower);
    }
    return subscribed.contains(follower);
  }

  private static void log(Level level, Throwable thrown) {
    Throwable failure = thrown instanceof Error ? RetryableFailure.fatal(thrown) : thrown;
    boolean ours = failure instanceof CachetteException || failure instanceof RetryableFailure;
    System.getLogger("dev.cachette")
        .log(
            level,
            () ->
                "Notices have stopped, so caches are not used and watchers wait: "
                    + (ours ? failure.getMessage() : failure.getClass()));
  }
}
