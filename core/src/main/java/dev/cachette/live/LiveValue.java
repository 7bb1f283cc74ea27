package dev.cachette.live;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Subscription;
import dev.cachette.codec.ItemValues;
import dev.cachette.error.InvalidValueException;
import dev.cachette.internals.StorageInternals;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One item's value, held in memory and kept current. Safe for threads. Making one, editing it and
 * subscribing to it do no I/O on the caller's thread.
 *
 * <p>An edit shows at once and is written in the background, in one commit with any others that are
 * waiting. If that fails, the stored value shows again, and the failure goes both to the edits'
 * futures and to the failure handler.
 *
 * <p>Its copies of the value are dropped on closing, but not wiped, even if they are arrays.
 */
public final class LiveValue<T> implements AutoCloseable {
  private final Item<T> item;
  private final ItemValues<T> values;
  private final Scheduler scheduler;
  private final LiveBinding<T> binding;

  private LiveValue(Builder<T> settings) {
    item = settings.item;
    StorageInternals storage = settings.storage;
    values = storage.valuesOf(item);
    scheduler = storage.scheduler();
    binding =
        new LiveBinding<>(storage, item, settings.debounce, settings.follows, settings.onFailure);
    binding.start();
  }

  /** Starts loading an item, whose changes it will follow. */
  public static <T> LiveValue<T> of(Storage storage, Item<T> item) {
    return builder(storage, item).start();
  }

  /** Starts the settings of a live value. */
  public static <T> Builder<T> builder(Storage storage, Item<T> item) {
    return new Builder<>(storage, item);
  }

  /** Returns a future of the first load. If that fails, later loads are still tried. */
  public CompletableFuture<Void> ready() {
    return binding.ready.copy();
  }

  /**
   * Returns a copy of the value, as {@link Storage#get} would with the unwritten edits applied. It
   * reads the backend only before the first load or when the value is known to be out of date, so a
   * UI thread should {@link #subscribe} instead.
   */
  public Optional<T> get() {
    return binding.get();
  }

  /**
   * Sets the value to a copy of this one.
   *
   * @return a future of the commit
   * @throws InvalidValueException if the value breaks the item's rules
   */
  public CompletableFuture<Void> set(T value) {
    T copy = values.copy(value);
    Optional<T> expected = Optional.of(values.normalised(value));
    return binding.edit(
        new LiveEdit<>(true, before -> expected, items -> items.set(item, values.copy(copy))));
  }

  /**
   * Updates the value atomically. The function runs on what is shown, and again on what is stored,
   * so it should be quick, have no other effect and use no live value.
   */
  public CompletableFuture<Void> update(Function<Optional<T>, T> function) {
    requireNonNull(function);
    return binding.edit(
        new LiveEdit<>(
            false,
            before -> Optional.of(values.normalised(function.apply(before))),
            items -> items.update(item, function)));
  }

  /** Removes the stored value, so that the item's default shows. */
  public CompletableFuture<Void> reset() {
    return binding.edit(
        new LiveEdit<>(true, before -> values.whenAbsent(), items -> items.remove(item)));
  }

  /**
   * Commits the waiting edits now. The future completes when they, and all earlier ones, have been
   * tried.
   */
  public CompletableFuture<Void> flush() {
    return binding.flush();
  }

  /** Has the stored value read again. A value that follows outside changes never needs this. */
  public void reload() {
    binding.requireOpen();
    binding.changed();
  }

  /**
   * Tells a listener, on one of the vault's threads, of the current value once it is known, and
   * then of each new one. Calls come one at a time, may be merged, may repeat a value after an edit
   * was undone, and end on the latest value.
   */
  public Subscription subscribe(Consumer<? super Optional<T>> listener) {
    return subscribe(Runnable::run, listener);
  }

  /** Subscribes, calling the listener through an executor. */
  public Subscription subscribe(Executor executor, Consumer<? super Optional<T>> listener) {
    binding.requireOpen();
    return binding.state.follow(scheduler, executor, listener);
  }

  /**
   * Commits the waiting edits on this thread, throws if that fails, and ends every subscription.
   * Closing the vault does this too, and reports a failure instead.
   */
  @Override
  public void close() {
    Throwable failure = binding.close().orElse(null);
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure != null) {
      throw (RuntimeException) failure;
    }
  }

  /** A live value's settings. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder<T> {
    private final BuilderSettings given = new BuilderSettings();
    private final StorageInternals storage;
    private final Item<T> item;
    private Duration debounce = Duration.ZERO;
    private boolean follows = true;
    private Consumer<? super Throwable> onFailure;

    private Builder(Storage storage, Item<T> item) {
      this.storage = new StorageInternals(storage);
      this.item = requireNonNull(item);
      onFailure = this.storage.scheduler().reporter();
    }

    /**
     * Writes only once edits have paused for this long, or gone on for ten times as long. Edits
     * that are waiting are lost if the process ends without closing the value or its vault.
     */
    public Builder<T> debounce(Duration pause) {
      debounce = given.positive("debounce", Collections.min(List.of(pause, Duration.ofDays(365))));
      return this;
    }

    /**
     * Reads the stored value again only after its own writes, on expiry and on {@link
     * LiveValue#reload}.
     */
    public Builder<T> ignoreOutsideChanges() {
      follows = given.once("setting to ignore outside changes", false);
      return this;
    }

    /** Sets who is told of failed loads and writes, in place of the vault's failure handler. */
    public Builder<T> onFailure(Consumer<? super Throwable> handler) {
      onFailure = given.once("failure handler", handler);
      return this;
    }

    /** Starts loading the value. */
    public LiveValue<T> start() {
      return new LiveValue<>(this);
    }
  }
}
