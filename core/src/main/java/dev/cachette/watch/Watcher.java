package dev.cachette.watch;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Background;
import dev.cachette.timing.Courier;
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
  private final Mirror mirror;
  private final Courier courier;
  private final Consumer<Difference> listener;
  private final Background background;
  private final List<Runnable> registrations = new CopyOnWriteArrayList<>();
  private final Set<Touch> touched = new LinkedHashSet<>();
  private boolean everything;
  private boolean awoken;
  private boolean stepping = true;
  private volatile boolean closed;
  private volatile Runnable cancelAlarm = () -> {};

  /** Follows the given name, or with null all of them. The listener must not keep an entry. */
  public Watcher(
      Scope scope, @Nullable String only, Executor executor, Consumer<Difference> listener) {
    this.scope = scope;
    this.only = only;

    this.listener = listener;
    mirror = new Mirror(scope, only);
    background = scope.base().host().background();
    courier = new Courier(background, executor, () -> !closed, this::abandon);
  }

  /**
   * Reads the present state; every change after that is delivered.
   *
   * @param announce whether to deliver the present state first, as a change from absence
   */
  public void start(boolean announce) {
    try {
      scope.sources().forEach(this::listenTo);
      mirror.compareAll();
    } catch (RuntimeException e) {
      close();
      mirror.release();
      throw e;
    }
    if (!announce) {
      mirror.differences().clear();
    } else if (only != null && mirror.differences().isEmpty()) {
      mirror.differences().add(new Difference(only, null, null, false));
    }
    background.execute(this::step);
  }

  private void listenTo(StoredScope source) {
    registrations.add(source.host().background().onClose(this::close));
    registrations.add(
        source.listen(only, id -> touch(new Touch(source, id)), this::touchEverything));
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
      background.execute(this::step);
    }
  }

  private void step() {
    while (!closed) {
      if (!mirror.differences().isEmpty()) {
        courier.send(this::deliver);
        return;
      }
      if (!readOrRest()) {
        return;
      }
    }
    cancelAlarm.run();
    mirror.release();
  }

  /** Returns false if there was nothing to read, in which case stepping has stopped. */
  private boolean readOrRest() {
    List<Runnable> reads = new ArrayList<>();
    synchronized (this) {
      if (!awoken) {
        cancelAlarm.run();
        cancelAlarm = background.at(mirror.nextExpiry(), this::wake);
        stepping = false;
        return false;
      }
      if (everything) {
        reads.add(mirror::compareAll);
      } else {
        touched.forEach(touch -> reads.add(() -> mirror.compare(touch.source(), touch.id())));
      }
      touched.clear();
      everything = false;
      awoken = false;
    }
    for (Runnable read : reads) {
      try {
        read.run();
      } catch (BackendUnavailableException
          | OperationTimeoutException
          | OperationInterruptedException e) {
        background.report(e);
        background.after(RETRY, this::touchEverything);
        break;
      } catch (RuntimeException | Error e) {
        background.report(e);
      }
    }
    mirror.compareExpired(scope.base().host().clock().millis());
    return true;
  }

  private void deliver() {
    Difference difference = mirror.differences().remove();
    if (!closed) {
      background.guard(() -> listener.accept(difference));
    }
    if (difference.before() != null) {
      difference.before().value().release();
    }
    background.execute(this::step);
  }

  /** Takes the place of a delivery, and so of the step after it, which wipes. */
  private void abandon() {
    close();
    step();
  }

  /** No delivery starts after this returns. */
  public void close() {
    closed = true;
    cancelAlarm.run();
    registrations.forEach(Runnable::run);
    // Only a step may touch the mirror.
    wake();
  }
}
