package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.internals.StorageInternals;
import dev.cachette.lease.StoredLease;
import dev.cachette.lock.Locker;
import dev.cachette.record.Entry;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.ElasticPool;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Keeps any number of items loaded and unexpired, by name: a token for each user, say. Each name
 * has the guarantees and the stored form of a {@link Refresher}, so the two work side by side. Safe
 * for threads.
 *
 * <p>A name at rest costs no memory, timer or listener. It is renewed in the background when it is
 * read near its end, and loaded for the caller when it is read after that.
 */
public final class Refreshers<T> implements AutoCloseable {
  private final Storage storage;
  private final StorageInternals internals;
  private final Function<String, Item<T>> items;
  private final RefreshPolicy policy;
  private final ElasticPool pool;
  private final SingleFlight<T> flights;
  private final RefreshEngine<T> engine;
  private volatile Runnable withdrawHook = () -> {};

  private Refreshers(Builder<T> builder) {
    storage = builder.settings.storage;
    internals = builder.settings.internals;
    items = builder.items;
    policy = builder.settings.policy();
    pool = internals.scheduler().newPool(builder.maxLoads, policy.longestLoad());
    flights = new SingleFlight<>(builder.loader, pool, wait -> {});
    engine = new RefreshEngine<>(flights);
    withdrawHook = internals.registerRefresher(this::close);
  }

  /** Starts refreshing items of one type, with the usual settings. */
  public static <T> Refreshers<T> of(Storage storage, Class<T> type, NamedLoader<T> loader) {
    return builder(storage, type, loader).start();
  }

  /** Starts the settings for items of one type. */
  public static <T> Builder<T> builder(Storage storage, Class<T> type, NamedLoader<T> loader) {
    return builder(storage, Item.of("any", type), loader);
  }

  /**
   * Starts the settings for items that have the type, rules and migrations of the given one. Its
   * name is not used.
   *
   * @throws IllegalArgumentException if the item has a default
   */
  public static <T> Builder<T> builder(Storage storage, Item<T> pattern, NamedLoader<T> loader) {
    return new Builder<>(storage, pattern, loader);
  }

  /** Returns the unexpired value of a name, as {@link Refresher#get} does. */
  public Optional<T> get(String name) {
    flights.requireOpen();
    Item<T> item = items.apply(name);
    Optional<T> value = internals.get(item, entry -> renewIfDue(item, entry));
    return value.isPresent() ? value : engine.load(target(item));
  }

  private void renewIfDue(Item<T> item, Entry entry) {
    boolean due = policy.due(entry) <= internals.clock().millis();
    if ((due || RefreshedItem.needsKeeping(entry)) && internals.scope().mayWrite(item.name())) {
      flights.renewIfIdle(target(item), due ? entry.writeId() : StoredLease.NO_SUBJECT);
    }
  }

  /**
   * Returns the stored value of a name, even if it has expired. It never loads, and uses no cache.
   */
  public Optional<T> peek(String name) {
    flights.requireOpen();
    RefreshedItem<T> target = target(items.apply(name));
    return target.transact(target::read).value();
  }

  /** Replaces a value that turned out not to work, as {@link Refresher#refresh} does. */
  public Optional<T> refresh(String name, T rejected) {
    return engine.refresh(target(items.apply(name)), rejected);
  }

  /** Stores a value that came another way, as from a sign-in, to be refreshed from now on. */
  public void set(String name, T value, Duration lifetime) {
    engine.set(target(items.apply(name)), value, lifetime);
  }

  /**
   * Removes a name's value, even an expired one, as on a sign-out. A load that is under way in any
   * process will not store its answer.
   *
   * @return whether there was a value
   */
  public boolean remove(String name) {
    flights.requireOpen();
    RefreshedItem<T> target = target(items.apply(name));
    return target.transact((typed, draft) -> typed.remove(target.item()));
  }

  private RefreshedItem<T> target(Item<T> item) {
    return new RefreshedItem<>(storage, internals, item, policy);
  }

  /**
   * Stops refreshing, and waits for the loads that are under way, as {@link Refresher#close} does.
   */
  @Override
  public void close() {
    flights.close(policy.longestClose(internals.timeout()), () -> withdrawHook.run());
    pool.shutDown(Deadline.after(Duration.ofSeconds(1)));
  }

  /** The settings for all names. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder<T> {
    private final RefreshSettings settings;
    private final Function<String, Item<T>> items;
    private final NamedLoader<T> loader;
    private int maxLoads = 16;

    private Builder(Storage storage, Item<T> pattern, NamedLoader<T> loader) {
      settings = new RefreshSettings(storage, Duration.ofSeconds(5), 1);
      items = RefreshSettings.withoutDefault(settings.internals, pattern)::named;
      this.loader = requireNonNull(loader);
    }

    /**
     * Limits how many loaders this object runs at once, each on a thread. The default is 16. Other
     * names queue, and those that a caller waits for go first. A loader that has been given up on
     * is not counted.
     */
    public Builder<T> maxLoads(int limit) {
      if (limit < 1 || limit > 10_000) {
        throw new IllegalArgumentException("The limit on loads must be from 1 to 10,000.");
      }
      maxLoads = settings.given.once("limit on loads", limit);
      return this;
    }

    /**
     * Sets for how long this object trusts the loader's answer that a name has no value, and does
     * not call it again. A value that is stored meanwhile is returned at once. The default is 5
     * seconds, for the latest 10,000 such names.
     */
    public Builder<T> rememberAbsenceFor(Duration time) {
      settings.rememberAbsenceFor(time);
      return this;
    }

    /**
     * Renews a value in the background when it is read with at most this part of its lifetime left.
     * With half of that left, every read does so. The default is 0.25, and 0 turns it off.
     */
    public Builder<T> ahead(double part) {
      settings.ahead(part);
      return this;
    }

    /**
     * Sets the wait after a name fails, which doubles up to a limit. The default is 1 to 30
     * seconds.
     */
    public Builder<T> backoff(Duration first, Duration longest) {
      settings.backoff(first, longest);
      return this;
    }

    /** Does as {@link Refresher.Builder#loadTimeout}. */
    public Builder<T> loadTimeout(Duration timeout) {
      settings.loadTimeout(timeout);
      return this;
    }

    /** Does as {@link Refresher.Builder#keepExpiredFor}. */
    public Builder<T> keepExpiredFor(Duration time) {
      settings.keepExpiredFor(time);
      return this;
    }

    /** Does as {@link Refresher.Builder#lease}. */
    public Builder<T> lease(Duration length) {
      settings.lease(length);
      return this;
    }

    /** Does as {@link Refresher.Builder#locker}. */
    public Builder<T> locker(Locker locker) {
      settings.locker(locker);
      return this;
    }

    /** Does as {@link Refresher.Builder#onFailure}. */
    public Builder<T> onFailure(Consumer<? super Throwable> handler) {
      settings.onFailure(handler);
      return this;
    }

    /** Starts serving. It reads nothing until a name is asked for. */
    public Refreshers<T> start() {
      return new Refreshers<>(this);
    }
  }
}
