package dev.cachette;

import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import java.time.Duration;
import java.util.Collection;
import java.util.Optional;
import java.util.SortedSet;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A namespace or a bucket of a vault. Safe for threads, cheap to make, and usable until the vault
 * closes. A write that returns is as durable as the backend can make it.
 *
 * <p>The {@code with} methods return a view of the same items. A view cannot shed a limit that it
 * was given, so a read-only one can be handed to less trusted code.
 */
public sealed interface Storage extends Items permits TypedStorage {
  /**
   * Runs the body, and commits its writes together if nothing that it read has changed; otherwise
   * it runs the body again, until the timeout. So the body should have no other effect, and should
   * use only its argument to reach this storage. If it throws, nothing is written, and the
   * exception reaches the caller only if what the body read was consistent.
   *
   * @throws OperationTimeoutException if time ran out; nothing was written
   * @throws OperationInterruptedException if the thread was interrupted; nothing was written
   * @throws OutcomeUnknownException if the commit's answer was lost; it applied whole or not at all
   */
  default void transact(Consumer<Items> body) {
    transactAndGet(
        items -> {
          body.accept(items);
          return true;
        });
  }

  /**
   * Runs a transaction as {@link #transact} does, and returns the result of the run that counted.
   */
  <R extends @Nullable Object> R transactAndGet(Function<Items, R> body);

  /**
   * Returns the names in use. In a namespace this is not atomic, and a damaged record is left out
   * and passed to the vault's failure handler.
   */
  SortedSet<String> names();

  /**
   * Visits the names in use, in no order and in constant memory. It covers every item that is there
   * throughout, so the action may write. Damage is treated as by {@link #names}.
   */
  void forEachName(Consumer<? super String> action);

  /**
   * Visits every item, in no order and in constant memory, as snapshots of at most 500 items or
   * about 4 MiB. It covers every item that is there throughout, so the action may write.
   */
  void forEachPage(Consumer<? super Snapshot> action);

  /** Reads every item into memory. Only in a bucket is that atomic. */
  Snapshot getAll();

  /** Reads the given items as of one moment. */
  Snapshot getAll(Collection<? extends Item<?>> items);

  /** Removes every item of this storage, damaged ones too. Only in a bucket is that atomic. */
  void clear();

  /** Removes every item whose name is not among these. Damaged records are kept. */
  void retainOnly(Collection<? extends Item<?>> items);

  /** Returns what quotas count: the bytes of every name and encoded value, managed ones apart. */
  long bytesInUse();

  /**
   * Tells a listener, on one of the vault's threads, of each change to an item after this returns,
   * whoever makes it, removal and expiry included. Calls come one at a time and in order. Changes
   * close together may be merged, but the last call has the latest value. A write of an equal value
   * is no change. A listener may be slow, throw or use the vault without harm to anyone else.
   */
  default <T> Subscription watch(Item<T> item, Consumer<? super Change<T>> listener) {
    return watch(item, Runnable::run, listener);
  }

  /**
   * Watches an item as {@link #watch(Item, Consumer)} does, but makes each call through an
   * executor.
   */
  <T> Subscription watch(Item<T> item, Executor executor, Consumer<? super Change<T>> listener);

  /**
   * Watches every item. The watcher keeps all their values in memory, to give old values. For a
   * large namespace, use {@link #watchNames}.
   */
  default Subscription watch(Consumer<? super Change<StoredValue>> listener) {
    return watch(Runnable::run, listener);
  }

  /**
   * Watches every item as {@link #watch(Consumer)} does, but makes each call through an executor.
   */
  Subscription watch(Executor executor, Consumer<? super Change<StoredValue>> listener);

  /**
   * Tells a listener the name of each item that is written, removed or expires, with the guarantees
   * of {@link #watch(Item, Consumer)}, except that a write of an equal value counts too. It keeps
   * no value in memory, only about 250 bytes for each name.
   */
  Subscription watchNames(Consumer<? super String> listener);

  /** Publishes an item's changes, merged while there is no demand, until the vault closes. */
  <T> Flow.Publisher<Change<T>> changes(Item<T> item);

  /** Publishes every item's changes, as {@link #changes(Item)} does one's. */
  Flow.Publisher<Change<StoredValue>> changes();

  /** Publishes an item's current value, and then each new one. */
  <T> Flow.Publisher<Optional<T>> values(Item<T> item);

  /** Returns a view whose writes and transactions give up after this time, retries included. */
  Storage withTimeout(Duration timeout);

  /**
   * Returns a view whose writes expire after this time, unless they or their item say otherwise.
   */
  Storage withTtl(Duration ttl);

  /** Returns a view whose writes fail whole, with {@link LimitExceededException}, past a quota. */
  Storage withQuota(Quota quota);

  /** Returns a view that calls these interceptors in order, and then any that this view has. */
  Storage withInterceptors(Interceptor... interceptors);

  /**
   * Returns a view in which an administrator's values hide these. Setting or removing an item that
   * has one throws {@link ReadOnlyException}. The other storage may be in another vault, so a
   * transaction does not check that its values stayed the same; its interceptors are not called.
   */
  Storage withManaged(Storage managed);

  /** Returns a view that throws {@link ReadOnlyException} on any write. */
  Storage readOnly();
}
