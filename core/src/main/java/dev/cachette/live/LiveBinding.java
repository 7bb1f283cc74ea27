package dev.cachette.live;

import dev.cachette.Item;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.internals.StorageInternals;
import dev.cachette.record.Entry;
import dev.cachette.scope.EntrySubscription;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.VaultClock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what a live value shows in step with its storage. It reads and commits one step at a time.
 */
final class LiveBinding<T> {
  private static final Duration RETRY = Duration.ofSeconds(1);

  /** Edits that never pause are still written after this many times the debounce. */
  private static final int PATIENCE = 10;

  final LiveState<T> state;
  final CompletableFuture<Void> ready = new CompletableFuture<>();
  private final StorageInternals storage;
  private final Item<T> item;
  private final VaultClock clock;
  private final Scheduler scheduler;
  private final Duration debounce;
  private final boolean follows;
  private final Consumer<? super Throwable> onFailure;

  /**
   * Held for each read and commit, so that a read never shows an edit that is still laid over it.
   */
  private final ReentrantLock io = new ReentrantLock();

  private final List<Runnable> registrations = new CopyOnWriteArrayList<>();
  private final AtomicLong notices = new AtomicLong(1);
  private final AtomicBoolean reloading = new AtomicBoolean();
  private volatile long noticesSeen;
  private volatile long expires = Entry.NEVER;
  private volatile Runnable cancelTimer = () -> {};
  private volatile boolean closed;
  private @Nullable EntrySubscription subscription;

  // Guarded by this.
  private CompletableFuture<Void> batch = new CompletableFuture<>();
  private @Nullable Deadline batchDue;
  private Runnable cancelCommit = () -> {};
  private boolean commitQueued;

  private record ValueRead<T>(Optional<T> value, @Nullable Entry entry) {}

  LiveBinding(
      StorageInternals storage,
      Item<T> item,
      Duration debounce,
      boolean follows,
      Consumer<? super Throwable> onFailure) {
    this.storage = storage;
    this.item = item;
    this.debounce = debounce;
    this.follows = follows;
    this.onFailure = onFailure;
    clock = storage.clock();
    scheduler = storage.scheduler();
    state = new LiveState<>(storage.valuesOf(item));
  }

  void start() {
    registrations.add(scheduler.onClose(() -> close().ifPresent(this::report)));
    reloadSoon();
  }

  Optional<T> get() {
    synchronized (state) {
      requireOpen();
      if (!stale() || state.overwritten()) {
        return state.get();
      }
    }
    loadIfStale();
    synchronized (state) {
      requireOpen();
      return state.get();
    }
  }

  private boolean stale() {
    return noticesSeen != notices.get() || clock.millis() >= expires;
  }

  void changed() {
    notices.incrementAndGet();
    reloadSoon();
  }

  private void reloadSoon() {
    if (!closed && reloading.compareAndSet(false, true)) {
      scheduler.execute(this::reload);
    }
  }

  private void reload() {
    try {
      locked(
          Deadline.FOREVER,
          () -> {
            reloading.set(false);
            if (stale() && !closed) {
              load(0);
            }
          });
      complete(ready);
    } catch (RuntimeException | Error e) {
      ready.completeExceptionally(e);
      report(e);
      if (e instanceof BackendUnavailableException || e instanceof OperationTimeoutException) {
        scheduler.after(RETRY, this::reloadSoon);
      }
    }
  }

  private void loadIfStale() {
    locked(
        storage.timeout(),
        () -> {
          if (stale()) {
            load(0);
          }
        });
  }

  private void load(int settled) {
    if (follows && subscription == null && !closed) {
      subscription =
          EntrySubscription.start(
              storage.scope(), item.name(), notices::incrementAndGet, this::changed);
      registrations.add(subscription::close);
    }
    Optional.ofNullable(subscription).ifPresent(EntrySubscription::reading);
    long before = notices.get();
    ValueRead<T> read = read();
    state.load(read.value(), settled);
    Entry entry = read.entry();
    expires = entry == null ? Entry.NEVER : entry.expires();
    if (subscription != null) {
      subscription.saw(entry);
    }
    noticesSeen = before;
    cancelTimer.run();
    cancelTimer = scheduler.at(expires, this::changed);
  }

  private ValueRead<T> read() {
    try {
      return storage.transact(
          (items, draft) -> {
            Entry entry = draft.get(item.name());
            return new ValueRead<>(items.get(item), entry);
          });
    } catch (RuntimeException e) {
      if (clock.millis() >= expires) {
        // Whatever is stored now, subscribers must not go on showing what has expired.
        state.load(storage.valuesOf(item).whenAbsent(), 0);
      }
      throw e;
    }
  }

  synchronized CompletableFuture<Void> edit(LiveEdit<T> edit) {
    requireOpen();
    state.add(edit);
    if (batchDue == null) {
      batchDue = Deadline.after(debounce.multipliedBy(PATIENCE));
    }
    cancelCommit.run();
    cancelCommit =
        scheduler.after(
            Collections.min(List.of(debounce, Duration.ofNanos(batchDue.nanosLeft()))),
            this::commitInTurn);
    return batch.copy();
  }

  synchronized CompletableFuture<Void> flush() {
    requireOpen();
    scheduler.execute(this::commitInTurn);
    return batch.copy();
  }

  /** One waiting commit takes every edit, so a slow backend does not cost a thread for each. */
  private void commitInTurn() {
    synchronized (this) {
      if (commitQueued) {
        return;
      }
      commitQueued = true;
    }
    commit().ifPresent(this::report);
  }

  /** Returns what it failed with, if it did. */
  private Optional<Throwable> commit() {
    CompletableFuture<Void> done;
    Throwable failure = null;
    io.lock();
    try {
      List<LiveEdit<T>> edits;
      synchronized (this) {
        edits = state.edits();
        done = batch;
        batch = new CompletableFuture<>();
        batchDue = null;
        commitQueued = false;
        cancelCommit.run();
      }
      try {
        if (!edits.isEmpty()) {
          write(edits);
        }
      } catch (RuntimeException | Error e) {
        failure = e;
      }
    } finally {
      io.unlock();
    }
    if (failure == null) {
      complete(done);
    } else {
      done.completeExceptionally(failure);
    }
    return Optional.ofNullable(failure);
  }

  private void write(List<LiveEdit<T>> edits) {
    int first =
        IntStream.range(0, edits.size()).filter(i -> edits.get(i).overwrites()).max().orElse(0);
    boolean applied = false;
    try {
      storage.transact(
          (items, draft) -> {
            edits.subList(first, edits.size()).forEach(edit -> edit.write().accept(items));
            return true;
          });
      applied = true;
    } finally {
      try {
        load(edits.size());
      } catch (RuntimeException | Error e) {
        // The reload that follows reports it.
        changed();
        state.settle(edits.size(), applied);
      }
    }
  }

  private void locked(Duration wait, Runnable step) {
    Deadline.after(wait).await(nanos -> io.tryLock(nanos, TimeUnit.NANOSECONDS));
    try {
      step.run();
    } finally {
      io.unlock();
    }
  }

  @SuppressWarnings("NullAway") // Void has no other value.
  private static void complete(CompletableFuture<Void> future) {
    future.complete(null);
  }

  private void report(Throwable failure) {
    scheduler.report(failure, onFailure);
  }

  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The live value, or its vault, is closed.");
    }
  }

  /** Returns what the last commit failed with, if it did. */
  Optional<Throwable> close() {
    synchronized (this) {
      closed = true;
    }
    AtomicReference<Throwable> failure = new AtomicReference<>();
    try {
      Deadline.despiteInterrupt(() -> commit().ifPresent(failure::set));
      return Optional.ofNullable(failure.get());
    } finally {
      registrations.forEach(Runnable::run);
      cancelTimer.run();
      state.close();
      ready.cancel(false);
    }
  }
}
