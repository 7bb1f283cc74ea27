package dev.cachette.live;

import static java.util.Objects.requireNonNull;

import dev.cachette.Subscription;
import dev.cachette.codec.ItemValues;
import dev.cachette.timing.RetryingExecutor;
import dev.cachette.timing.Scheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * What a live value shows: the stored value with the unwritten edits laid over it. It does no I/O,
 * and hands out only copies.
 */
final class LiveState<T> {
  private final ItemValues<T> values;
  private final List<LiveEdit<T>> edits = new ArrayList<>();
  private final List<Subscriber> subscribers = new ArrayList<>();
  private Optional<T> stored = Optional.empty();
  private boolean loaded;
  private Optional<T> value = Optional.empty();

  LiveState(ItemValues<T> values) {
    this.values = values;
  }

  synchronized Optional<T> get() {
    return value.map(values::copy);
  }

  /** Whether the stored value does not matter, since an edit replaces it. */
  synchronized boolean overwritten() {
    return edits.stream().anyMatch(LiveEdit::overwrites);
  }

  private boolean known() {
    return loaded || overwritten();
  }

  /** Adds an edit, unless its preview throws. */
  synchronized void add(LiveEdit<T> edit) {
    if (edit.overwrites() || known()) {
      value = edit.preview().apply(get());
    }
    edits.add(edit);
    publish();
  }

  synchronized List<LiveEdit<T>> edits() {
    return List.copyOf(edits);
  }

  /** Takes a newly read value, which already has the first so many edits in it or never will. */
  synchronized void load(Optional<T> read, int settled) {
    stored = read;
    loaded = true;
    settle(settled, false);
  }

  /** Drops the first so many edits when the stored value could not be read again. */
  synchronized void settle(int count, boolean applied) {
    List<LiveEdit<T>> settled = edits.subList(0, count);
    if (applied) {
      loaded |= settled.stream().anyMatch(LiveEdit::overwrites);
      stored = preview(settled);
    }
    settled.clear();
    value = preview(edits);
    publish();
  }

  private Optional<T> preview(List<LiveEdit<T>> list) {
    Optional<T> result = stored;
    for (LiveEdit<T> edit : list) {
      result = previewOrSkip(edit, result);
    }
    return result;
  }

  private Optional<T> previewOrSkip(LiveEdit<T> edit, Optional<T> before) {
    try {
      return edit.preview().apply(before.map(values::copy));
    } catch (RuntimeException | Error e) {
      // It throws again in the commit, whose failure is reported.
      return before;
    }
  }

  private void publish() {
    List.copyOf(subscribers).forEach(Subscriber::wake);
  }

  /** Calls are started through the scheduler, so that no listener runs under this object's lock. */
  synchronized Subscription follow(
      Scheduler scheduler, Executor executor, Consumer<? super Optional<T>> listener) {
    Subscriber subscriber = new Subscriber(scheduler, executor, listener);
    subscribers.add(subscriber);
    subscriber.wake();
    return () -> unfollow(subscriber);
  }

  private synchronized void unfollow(Subscriber subscriber) {
    subscribers.remove(subscriber);
    subscriber.last = Optional.empty();
  }

  private synchronized boolean follows(Subscriber subscriber) {
    return subscribers.contains(subscriber);
  }

  synchronized void close() {
    List.copyOf(subscribers).forEach(this::unfollow);
    stored = Optional.empty();
    value = Optional.empty();
  }

  /**
   * One listener, which is given the latest value whenever it is free and that differs from its
   * last.
   */
  private final class Subscriber {
    private final Scheduler scheduler;
    private final RetryingExecutor deliverer;
    private final Consumer<? super Optional<T>> listener;
    private boolean told;
    private Optional<T> last = Optional.empty();
    private boolean busy;

    Subscriber(Scheduler scheduler, Executor executor, Consumer<? super Optional<T>> listener) {
      this.scheduler = scheduler;
      deliverer =
          new RetryingExecutor(scheduler, executor, () -> follows(this), () -> unfollow(this));
      this.listener = requireNonNull(listener);
    }

    private boolean behind() {
      return follows(this) && known() && !(told && values.same(last, value));
    }

    void wake() {
      if (!busy && behind()) {
        busy = true;
        scheduler.execute(() -> deliverer.send(this::deliver));
      }
    }

    private void deliver() {
      scheduler.guard(this::tell);
      synchronized (LiveState.this) {
        busy = false;
        wake();
      }
    }

    /**
     * The value is taken on the listener's own thread, so it is never older than an edit made
     * there.
     */
    private void tell() {
      Optional<T> next;
      synchronized (LiveState.this) {
        if (!follows(this) || !known()) {
          return;
        }
        // Even a value equal to its last: the listener may itself show an edit that was undone.
        told = true;
        last = value;
        next = get();
      }
      listener.accept(next);
    }
  }
}
