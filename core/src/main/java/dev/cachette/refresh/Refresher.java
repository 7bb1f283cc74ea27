package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.codec.ItemValues;
import dev.cachette.internals.StorageInternals;
import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.lease.StoredLease;
import dev.cachette.lock.Locker;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one item loaded and unexpired. However many threads, processes and hosts have a refresher
 * of the item, one loader runs at a time, and its answer serves them all. Safe for threads.
 *
 * <p>A {@code set} or {@code remove} of the item wins over a load that is under way. After a
 * failure the whole fleet backs off, and an unexpired value is still served.
 */
public final class Refresher<T> implements AutoCloseable {
  /** A value can expire as it arrives if the machine slept meanwhile, but not time after time. */
  private static final int MOST_LOADS = 3;

  private final RefreshedItem<T> target;
  private final SingleFlight<T> singleFlight;
  private final RenewalTimer renewals;
  private volatile Runnable withdrawHook = () -> {};

  private Refresher(RefreshedItem<T> target, Loader<T> loader) {
    this.target = target;
    renewals = new RenewalTimer(target, this::renew);
    singleFlight = new SingleFlight<>(target, loader, renewals::planAfter);
    withdrawHook = target.internals().scheduler().onClose(this::close);
  }

  /** Starts a refresher with the usual settings. */
  public static <T> Refresher<T> of(Storage storage, Item<T> item, Loader<T> loader) {
    return builder(storage, item, loader).start();
  }

  /**
   * Starts the settings of a refresher.
   *
   * @throws IllegalArgumentException if the item has a default
   */
  public static <T> Builder<T> builder(Storage storage, Item<T> item, Loader<T> loader) {
    return new Builder<>(storage, item, loader);
  }

  /**
   * Returns the unexpired value, waiting up to the storage's timeout for a load if there is none.
   *
   * @return empty if the loader has none, or the item was removed during the load
   * @throws RefreshFailedException if the load failed, or the backoff after a failed one has not
   *     passed
   */
  public Optional<T> get() {
    singleFlight.requireOpen();
    return target.storage().get(target.item()).or(() -> await(StoredLease.NO_SUBJECT));
  }

  /**
   * Replaces a value that turned out not to work, as after a 401, and returns as {@link #get} does.
   * If another is stored by now, that one is returned, so many callers who reject one value cause
   * one load.
   */
  public Optional<T> refresh(T rejected) {
    singleFlight.requireOpen();
    RefreshedItem.StoredState<T> stored = target.transact(target::read);
    boolean replaced = !values().same(stored.value(), Optional.of(rejected));
    // Here and below: the notice of a replacement may be late, with the rejected value still
    // cached.
    uncache();
    try {
      return await(replaced ? StoredLease.NO_SUBJECT : stored.writeId());
    } finally {
      uncache();
    }
  }

  private void uncache() {
    for (StoredScope source : target.internals().scope().sources()) {
      source.announceChange(target.item().name());
    }
  }

  /** Stores a value that came another way, as from a sign-in, to be refreshed from now on. */
  public void set(T value, Duration lifetime) {
    singleFlight.requireOpen();
    Deadline.positive(lifetime, "A lifetime");
    target.transact(
        (items, draft) -> {
          target.write(items, draft, value, Deadline.plus(draft.now(), lifetime));
          return true;
        });
  }

  private Optional<T> await(UUID rejected) {
    Deadline deadline = Deadline.after(target.internals().timeout());
    for (int loads = 0; loads < MOST_LOADS; ) {
      deadline.left();
      boolean conclusive = deadline.result(singleFlight.join(rejected));
      // The flight may have read the item before this call began, and a sign-out come since.
      Optional<T> served =
          rejected.equals(StoredLease.NO_SUBJECT)
              ? target.storage().get(target.item())
              : Optional.empty();
      if (served.isPresent()) {
        return served;
      }
      RefreshedItem.StoredState<T> stored = target.transact(target::read);
      if (stored.usableAt(target.internals().clock().millis(), rejected)
          || (conclusive && stored.value().isEmpty())) {
        return stored.value();
      }
      loads += conclusive ? 1 : 0;
    }
    throw new RefreshFailedException(
        "Each value expired before it could be returned. Have the loader give a longer lifetime.",
        null);
  }

  private void renew(UUID writeId) {
    Future<?> unused = singleFlight.join(writeId);
  }

  private ItemValues<T> values() {
    return target.internals().valuesOf(target.item());
  }

  /**
   * Stops refreshing, and waits, even if interrupted, for a load that is under way to be stored.
   * Closing the vault does this too. A process that ends without either can lose a loader's answer.
   */
  @Override
  public void close() {
    renewals.close();
    // The vault still has to wait for a load that this call could not.
    singleFlight.close(() -> withdrawHook.run());
  }

  /** A refresher's settings. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder<T> {
    private final BuilderSettings given = new BuilderSettings();
    private final Storage storage;
    private final StorageInternals internals;
    private final Item<T> item;
    private final Loader<T> loader;
    private double ahead = 0.25;
    private Duration firstBackoff = Duration.ofSeconds(1);
    private Duration longestBackoff = Duration.ofSeconds(30);
    private Duration loadTimeout = Duration.ofSeconds(30);
    private Duration keep = Deadline.FOREVER;
    private Duration lease = LeaseAcquirer.USUAL_LENGTH;
    private @Nullable Locker locker;
    private Consumer<? super Throwable> onFailure;

    private Builder(Storage storage, Item<T> item, Loader<T> loader) {
      internals = new StorageInternals(storage);
      if (internals.valuesOf(item).whenAbsent().isPresent()) {
        throw new IllegalArgumentException(
            "A refreshed item cannot have a default, which would hide the need to load it.");
      }
      this.storage = storage;
      this.item = item;
      this.loader = requireNonNull(loader);
      onFailure = internals.scheduler()::report;
    }

    /**
     * Renews in the background when at most this part of a lifetime is left, and at least half of
     * it, at random. The default is 0.25. With 0, a value is loaded only when a caller needs one.
     */
    public Builder<T> ahead(double part) {
      if (!(part >= 0 && part < 1)) {
        throw new IllegalArgumentException(
            "The part of a lifetime must be at least 0 and under 1.");
      }
      ahead = given.once("time ahead", part);
      return this;
    }

    /**
     * Sets the wait after a failure, which doubles up to a limit. The default is 1 to 30 seconds.
     */
    public Builder<T> backoff(Duration first, Duration longest) {
      firstBackoff = given.positive("first backoff", first);
      longestBackoff = given.positive("longest backoff", longest);
      return this;
    }

    /**
     * Sets when a loader is interrupted; the default is 30 seconds. One that carries on has the
     * length of the {@linkplain #lease lease} more to answer. After that it counts as failed and
     * another may start, though its answer is still stored unless another value has been.
     */
    public Builder<T> loadTimeout(Duration timeout) {
      loadTimeout = given.positive("load timeout", timeout);
      return this;
    }

    /**
     * Limits how long an expired value stays stored for the loader. By default it stays until
     * removed.
     */
    public Builder<T> keepExpiredFor(Duration time) {
      keep = given.positive("time to keep", time);
      return this;
    }

    /**
     * Sets how long others wait for a process that died while loading. The default is 15 seconds.
     */
    public Builder<T> lease(Duration length) {
      lease = given.positive("lease", length);
      return this;
    }

    /**
     * Has a lock of your own decide who loads. Every refresher of the item must use the same lock
     * service. The name it is given reveals no name in the vault.
     */
    public Builder<T> locker(Locker locker) {
      this.locker = given.once("locker", locker);
      return this;
    }

    /** Sets who is told of each failed try, in place of the vault's failure handler. */
    public Builder<T> onFailure(Consumer<? super Throwable> handler) {
      onFailure = given.once("failure handler", handler);
      return this;
    }

    /** Starts following the item. It loads an absent one only when a caller asks. */
    public Refresher<T> start() {
      RefreshPolicy policy =
          new RefreshPolicy(
              ahead, firstBackoff, longestBackoff, loadTimeout, keep, lease, locker, onFailure);
      Refresher<T> refresher =
          new Refresher<>(new RefreshedItem<>(storage, internals, item, policy), loader);
      try {
        refresher.renewals.start();
      } catch (RuntimeException e) {
        refresher.close();
        throw e;
      }
      return refresher;
    }
  }
}
