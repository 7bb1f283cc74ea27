package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.lock.Locker;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Keeps one item loaded and unexpired. However many threads, processes and hosts have a refresher
 * of the item, one loader runs at a time, and its answer serves them all. Safe for threads.
 *
 * <p>A {@code set} or {@code remove} of the item wins over a load that is under way. After a
 * failure the whole fleet backs off, and an unexpired value is still served. For many names, use
 * {@link Refreshers}.
 */
public final class Refresher<T> implements AutoCloseable {
  private final RefreshedItem<T> target;
  private final SingleFlight<T> flights;
  private final RefreshEngine<T> engine;
  private final RenewalTimer renewals;
  private volatile Runnable withdrawHook = () -> {};

  private Refresher(RefreshedItem<T> target, Loader<T> loader) {
    this.target = target;
    Scheduler scheduler = target.internals().scheduler();
    renewals = new RenewalTimer(target, this::renew);
    flights =
        new SingleFlight<>(
            (name, previous) -> loader.load(previous),
            scheduler.sharedLoads(),
            renewals::planAfter);
    engine = new RefreshEngine<>(flights);
    withdrawHook = target.internals().registerRefresher(this::close);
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
    flights.requireOpen();
    return target.storage().get(target.item()).or(() -> engine.load(target));
  }

  /**
   * Replaces a value that turned out not to work, as after a 401, and returns as {@link #get} does.
   * If another is stored by now, that one is returned, so many callers who reject one value cause
   * one load.
   */
  public Optional<T> refresh(T rejected) {
    return engine.refresh(target, rejected);
  }

  /** Stores a value that came another way, as from a sign-in, to be refreshed from now on. */
  public void set(T value, Duration lifetime) {
    engine.set(target, value, lifetime);
  }

  private void renew(UUID writeId) {
    flights.renew(target, writeId);
  }

  /**
   * Stops refreshing, and waits, even if interrupted, for a load that is under way to be stored.
   * Closing the vault does this too. A process that ends without either can lose a loader's answer.
   */
  @Override
  public void close() {
    renewals.close();
    // The vault still has to wait for a load that this call could not.
    flights.close(
        target.policy().longestClose(target.internals().timeout()), () -> withdrawHook.run());
  }

  /** A refresher's settings. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder<T> {
    private final RefreshSettings settings;
    private final Item<T> item;
    private final Loader<T> loader;

    private Builder(Storage storage, Item<T> item, Loader<T> loader) {
      settings = new RefreshSettings(storage, Duration.ofSeconds(1), 3);
      this.item = RefreshSettings.withoutDefault(settings.internals, item);
      this.loader = requireNonNull(loader);
    }

    /**
     * Renews in the background when at most this part of a lifetime is left, and at least half of
     * it, at random. The default is 0.25. With 0, a value is loaded only when a caller needs one.
     */
    public Builder<T> ahead(double part) {
      settings.ahead(part);
      return this;
    }

    /**
     * Sets the wait after a failure, which doubles up to a limit. The default is 1 to 30 seconds.
     */
    public Builder<T> backoff(Duration first, Duration longest) {
      settings.backoff(first, longest);
      return this;
    }

    /**
     * Sets when a loader is interrupted; the default is 30 seconds. One that carries on has the
     * length of the {@linkplain #lease lease} more to answer. After that it counts as failed and
     * another may start, though its answer is still stored unless another value has been.
     */
    public Builder<T> loadTimeout(Duration timeout) {
      settings.loadTimeout(timeout);
      return this;
    }

    /**
     * Limits how long an expired value stays stored for the loader. By default it stays until
     * removed.
     */
    public Builder<T> keepExpiredFor(Duration time) {
      settings.keepExpiredFor(time);
      return this;
    }

    /**
     * Sets how long others wait for a process that died while loading. The default is 15 seconds.
     */
    public Builder<T> lease(Duration length) {
      settings.lease(length);
      return this;
    }

    /**
     * Sets for how long this object trusts the loader's answer that there is no value, and does not
     * call it again. A value that is stored meanwhile is returned at once. By default, three such
     * answers in a row are trusted for a second.
     */
    public Builder<T> rememberAbsenceFor(Duration time) {
      settings.rememberAbsenceFor(time);
      return this;
    }

    /**
     * Has a lock of your own decide who loads. Every refresher of the item must use the same lock
     * service. The name it is given reveals no name in the vault.
     */
    public Builder<T> locker(Locker locker) {
      settings.locker(locker);
      return this;
    }

    /** Sets who is told of each failed try, in place of the vault's failure handler. */
    public Builder<T> onFailure(Consumer<? super Throwable> handler) {
      settings.onFailure(handler);
      return this;
    }

    /** Starts following the item. It loads an absent one only when a caller asks. */
    public Refresher<T> start() {
      Refresher<T> refresher =
          new Refresher<>(
              new RefreshedItem<>(settings.storage, settings.internals, item, settings.policy()),
              loader);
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
