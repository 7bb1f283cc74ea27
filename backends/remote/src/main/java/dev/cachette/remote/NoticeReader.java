package dev.cachette.remote;

import dev.cachette.backend.Backend;
import dev.cachette.error.CachetteException;
import dev.cachette.timing.Deadline;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** A thread that passes on a server's notices, and owns up to each gap in them. */
public final class NoticeReader implements AutoCloseable {
  private static final long FIRST_PAUSE_NANOS = 20_000_000;

  /** After this many failed tries, a gap is worth a warning. */
  private static final int LASTING = 5;

  /** The commits made since it was opened. */
  public interface NoticeSource extends AutoCloseable {
    /** Tells the listener of commits until it fails, or soon after the thread is interrupted. */
    void deliver();

    @Override
    void close();
  }

  private final CallRunner<?> calls;
  private final Function<Deadline, NoticeSource> opener;
  private final Backend.Listener listener;
  private final Thread thread;

  /** Opens the first source on this thread, and throws if that fails. */
  public NoticeReader(
      CallRunner<?> calls, Function<Deadline, NoticeSource> opener, Backend.Listener listener) {
    this.calls = calls;
    this.opener = opener;
    this.listener = listener;
    NoticeSource first = opener.apply(Deadline.after(calls.timeout()));
    thread = new Thread(() -> follow(first), "cachette-notices");
    thread.setDaemon(true);
    thread.start();
  }

  private void follow(NoticeSource first) {
    drain(first, () -> {});
    for (int failures = 0; !stopping(); failures++) {
      long pause = FIRST_PAUSE_NANOS << Math.min(failures, 5);
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(pause, 2 * pause));
      try {
        // Each try is short, so that one on a frozen server does not hold up the move to its
        // successor.
        drain(opener.apply(calls.promptly()), listener::reset);
        failures = 0;
      } catch (RuntimeException | Error e) {
        log(failures == LASTING && !stopping() ? Level.WARNING : Level.DEBUG, e);
      }
    }
  }

  private void drain(NoticeSource source, Runnable first) {
    try (source) {
      try {
        first.run();
        source.deliver();
      } finally {
        if (!stopping()) {
          listener.lost();
        }
      }
    } catch (RuntimeException | Error e) {
      log(Level.DEBUG, e);
    }
  }

  private static boolean stopping() {
    return Thread.currentThread().isInterrupted();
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

  @Override
  public void close() {
    thread.interrupt();
    Deadline.after(Duration.ofSeconds(5)).join(thread);
  }
}
