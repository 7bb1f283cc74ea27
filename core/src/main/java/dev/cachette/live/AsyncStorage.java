package dev.cachette.live;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.codec.ItemValues;
import dev.cachette.error.CachetteException;
import dev.cachette.internals.StorageInternals;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A storage whose calls return at once. They run on the vault's threads, one at a time in the order
 * they were made, so a read sees every earlier write. Closing the vault finishes them first.
 *
 * <p>Every failure comes through the future. Cancelling it drops a call that has not started. With
 * {@code cancel(true)} it also interrupts one that has, whose write then applies whole or not at
 * all. What is chained to different futures may run in any order.
 */
public final class AsyncStorage {
  private final Storage storage;
  private final StorageInternals internals;
  private final Scheduler scheduler;
  private final Queue<QueuedCall<?>> calls = new ArrayDeque<>();
  private Runnable withdrawHook = () -> {};
  private CountDownLatch idle = new CountDownLatch(0);
  private boolean closed;

  private AsyncStorage(Storage storage) {
    this.storage = storage;
    internals = new StorageInternals(storage);
    scheduler = internals.scheduler();
  }

  /** Returns a view with its own order of calls. Calls on different views run side by side. */
  public static AsyncStorage of(Storage storage) {
    return new AsyncStorage(storage);
  }

  /** Does as {@link Storage#get}. */
  public <T> CompletableFuture<Optional<T>> get(Item<T> item) {
    return call(target -> target.get(item));
  }

  /** Does as {@link Storage#set(Item, Object)}, with a copy that is taken before this returns. */
  public <T> CompletableFuture<Void> set(Item<T> item, T value) {
    return withCopy(item, value, copy -> storage.set(item, copy));
  }

  /** Does as {@link Storage#set(Item, Object, Duration)}, with a copy. */
  public <T> CompletableFuture<Void> set(Item<T> item, T value, Duration ttl) {
    return withCopy(item, value, copy -> storage.set(item, copy, ttl));
  }

  /** Does as {@link Storage#update(Item, Function)}. */
  public <T> CompletableFuture<T> update(Item<T> item, Function<Optional<T>, T> function) {
    return call(target -> target.update(item, function));
  }

  /** Does as {@link Storage#remove}. */
  public CompletableFuture<Boolean> remove(Item<?> item) {
    return call(target -> target.remove(item));
  }

  /** Does as {@link Storage#transact}. */
  public CompletableFuture<Void> transact(Consumer<Items> body) {
    return run(() -> storage.transact(body), () -> {});
  }

  /** Does as {@link Storage#getAll()}. */
  public CompletableFuture<Snapshot> getAll() {
    return call(Storage::getAll);
  }

  /** Does as {@link Storage#clear}. */
  public CompletableFuture<Void> clear() {
    return run(storage::clear, () -> {});
  }

  /** Runs any other call in its turn, such as {@code Storage::names}. */
  public <R extends @Nullable Object> CompletableFuture<R> call(Function<Storage, R> function) {
    return enqueue(new QueuedCall<>(function, () -> {}));
  }

  private synchronized <R extends @Nullable Object> QueuedCall<R> enqueue(QueuedCall<R> call) {
    try {
      if (closed) {
        throw new IllegalStateException("The vault is closed.");
      }
      if (calls.isEmpty()) {
        withdrawHook = scheduler.onClose(this::finishAll);
        idle = new CountDownLatch(1);
        scheduler.execute(call);
      }
      calls.add(call);
    } catch (IllegalStateException e) {
      call.cleanUp.run();
      call.completeExceptionally(e);
    }
    return call;
  }

  @SuppressWarnings("NullAway") // Void has no other value.
  private CompletableFuture<Void> run(Runnable action, Runnable cleanUp) {
    return enqueue(
        new QueuedCall<>(
            target -> {
              action.run();
              return null;
            },
            cleanUp));
  }

  private <T> CompletableFuture<Void> withCopy(Item<T> item, T value, Consumer<T> write) {
    try {
      T copy = internals.valuesOf(item).copy(value);
      return run(() -> write.accept(copy), () -> ItemValues.wipeIfArray(copy));
    } catch (CachetteException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private synchronized void startNext() {
    calls.poll();
    if (calls.isEmpty()) {
      withdrawHook.run();
      idle.countDown();
    } else {
      scheduler.execute(calls.element());
    }
  }

  /** Waits for as long as calls keep finishing, and then fails those that are stuck behind one. */
  private void finishAll() {
    CountDownLatch done;
    synchronized (this) {
      closed = true;
      done = idle;
    }
    // A call that closes the vault cannot wait for itself.
    boolean stuck = waiting().stream().limit(1).anyMatch(call -> call.work.runsHere());
    while (done.getCount() > 0 && !stuck) {
      int before = waiting().size();
      Deadline.after(internals.timeout()).outlast(nanos -> done.await(nanos, TimeUnit.NANOSECONDS));
      stuck = waiting().size() == before;
    }
    waiting().stream()
        .skip(1)
        .forEach(
            call ->
                call.completeExceptionally(
                    new IllegalStateException(
                        "The vault was closed before the call could start.")));
  }

  private synchronized List<QueuedCall<?>> waiting() {
    return List.copyOf(calls);
  }

  private final class QueuedCall<R extends @Nullable Object> extends CompletableFuture<R>
      implements Runnable {
    private final InterruptibleTask work;
    private final Runnable cleanUp;
    private Runnable outcome = () -> {};

    /** {@code cleanUp} is run when the function has ended, or in its place. */
    QueuedCall(Function<Storage, R> function, Runnable cleanUp) {
      this.cleanUp = cleanUp;
      work =
          new InterruptibleTask(
              () -> {
                try {
                  R result = function.apply(storage);
                  outcome = () -> complete(result);
                } catch (RuntimeException | Error e) {
                  outcome = () -> completeExceptionally(e);
                }
              });
    }

    @Override
    public void run() {
      if (!isDone()) {
        work.run();
      }
      cleanUp.run();
      // First, so that what depends on this call may wait for a later one.
      startNext();
      outcome.run();
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
      boolean cancelled = super.cancel(mayInterruptIfRunning);
      if (mayInterruptIfRunning) {
        work.interrupt();
      }
      return cancelled;
    }
  }
}
