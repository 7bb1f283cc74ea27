package dev.cachette.watch;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.scope.EntrySubscription;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.RetryingExecutor;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Follows one name or a whole scope. It takes one step at a time, a read or a delivery, so changes
 * are in order, and those that pile up behind a slow listener are merged.
 */
public final class Watcher {
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Past this many changed records, reading everything is no dearer than remembering them. */
  private static final int MOST_PENDING = 10_000;

  private record Touch(StoredScope source, RecordId id) {}

  private final Scope scope;
  private final @Nullable String only;
  private final WatchedEntries watched;
  private final RetryingExecutor deliverer;
  private final Consumer<EntryChange> listener;
  private final Scheduler scheduler;
  private final VaultClock clock;
  private final List<Runnable> registrations = new CopyOnWriteArrayList<>();
  private final Set<Touch> touched = new LinkedHashSet<>();
  private @Nullable EntrySubscription subscription;
  private boolean everything;
  private boolean awoken;
  private boolean stepping = true;
  private volatile boolean closed;
  private volatile Runnable cancelTimer = () -> {};

  Watcher(
      Scope scope,
      @Nullable String only,
      WatchedEntries watched,
      Scheduler scheduler,
      VaultClock clock,
      Executor executor,
      Consumer<EntryChange> listener) {
    this.scope = scope;
    this.only = only;
    this.watched = watched;
    this.scheduler = scheduler;
    this.clock = clock;
    this.listener = listener;
    deliverer = new RetryingExecutor(scheduler, executor, () -> !closed, this::abandon);
  }

  /**
   * Reads the present state; every change after that is delivered.
   *
   * @param announce whether to deliver the present state first, as a change from absence
   */
  public void start(boolean announce) {
    try {
      listen();
      watched.compareAll();
      noteWhatWasRead();
    } catch (RuntimeException e) {
      close();
      watched.release();
      throw e;
    }
    if (!announce) {
      watched.changes().clear();
    } else if (only != null && watched.changes().isEmpty()) {
      watched.changes().add(new EntryChange(only, null, null, false));
    }
    scheduler.execute(this::step);
  }

  private void listen() {
    for (StoredScope source : scope.sources()) {
      registrations.add(source.onClose(this::close));
      if (only == null) {
        registrations.add(source.listen(id -> touch(new Touch(source, id)), this::touchEverything));
      }
    }
    if (only != null) {
      subscription = EntrySubscription.start(scope, only, () -> {}, this::touchEverything);
      registrations.add(subscription::close);
    }
  }

  private void noteWhatWasRead() {
    if (subscription != null && only != null) {
      subscription.saw(watched.seen(only));
    }
  }

  private synchronized void touch(Touch touch) {
    if (touched.size() < MOST_PENDING) {
      touched.add(touch);
    } else {
      everything = true;
    }
    wake();
  }

  private synchronized void touchEverything() {
    everything = true;
    wake();
  }

  private synchronized void wake() {
    awoken = true;
    if (!stepping) {
      stepping = true;
      scheduler.execute(this::step);
    }
  }

  private void step() {
    while (!closed) {
      if (!watched.changes().isEmpty()) {
        deliverer.send(this::deliver);
        return;
      }
      if (!readOrRest()) {
        return;
      }
    }
    cancelTimer.run();
    watched.release();
  }

  /** Returns false if there was nothing to read, in which case stepping has stopped. */
  private boolean readOrRest() {
    List<Runnable> reads = new ArrayList<>();
    synchronized (this) {
      if (!awoken) {
        cancelTimer.run();
        cancelTimer = scheduler.at(watched.nextExpiry(), this::wake);
        stepping = false;
        return false;
      }
      if (everything) {
        reads.add(watched::compareAll);
      } else {
        touched.forEach(touch -> reads.add(() -> watched.compare(touch.source(), touch.id())));
      }
      touched.clear();
      everything = false;
      awoken = false;
    }
    if (subscription != null) {
      subscription.reading();
    }
    boolean failed = false;
    for (Runnable read : reads) {
      try {
        read.run();
      } catch (BackendUnavailableException
          | OperationTimeoutException
          | OperationInterruptedException e) {
        failed = true;
        scheduler.report(e);
        scheduler.after(RETRY, this::touchEverything);
        break;
      } catch (RuntimeException | Error e) {
        failed = true;
        scheduler.report(e);
      }
    }
    watched.compareExpired(clock.millis());
    if (!failed) {
      noteWhatWasRead();
    }
    return true;
  }

  private void deliver() {
    EntryChange change = watched.changes().remove();
    if (!closed) {
      scheduler.guard(() -> listener.accept(change));
    }
    if (change.before() != null) {
      change.before().value().release();
    }
    scheduler.execute(this::step);
  }

  /** Takes the place of a delivery, and so of the step after it, which wipes. */
  private void abandon() {
    close();
    step();
  }

  /** No delivery starts after this returns. */
  public void close() {
    closed = true;
    cancelTimer.run();
    registrations.forEach(Runnable::run);
    // Only a step may touch the mirror.
    wake();
  }
}
