package dev.cachette.sync;

import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Maintenance;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.codec.ItemSchema;
import dev.cachette.codec.ItemValues;
import dev.cachette.codec.UserCode;
import dev.cachette.context.VaultContext;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.internals.StorageInternals;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.timing.BuilderSettings;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import dev.cachette.timing.SerialExecutor;
import dev.cachette.timing.Signal;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries some storages of a local vault to and from a remote one, through which a person's devices
 * come to agree. Reads and writes touch only the local vault, and never wait for this. Safe for
 * threads.
 *
 * <p>A removal beats every edit that was made without seeing it. An edit that loses is merged by
 * your function, or kept as a {@link Conflict}. A bucket's change arrives whole or not at all. A
 * round that fails, or is killed, loses nothing.
 */
public final class Sync implements AutoCloseable {
  private static final Duration IDLE = Duration.ofMinutes(1);

  /** Edits this close together share a round. */
  private static final Duration SPACING = Duration.ofMillis(50);

  private final SyncEngine engine;
  private final Scheduler scheduler;
  private final SerialExecutor listeners;
  private final @Nullable Consumer<? super SyncStatus> onStatus;
  private final AtomicBoolean statusDue = new AtomicBoolean();
  private final Signal signal = new Signal();
  private final InterruptibleTask background = new InterruptibleTask(this::loop);
  private final boolean automatic;
  private final Runnable withdrawHook;
  private volatile boolean closed;

  private Sync(Builder settings) {
    scheduler = settings.local.scheduler();
    listeners = new SerialExecutor(scheduler);
    onStatus = settings.onStatus;
    automatic = settings.automatic;
    Consumer<? super Conflict> onConflict = settings.onConflict;
    engine =
        new SyncEngine(
            settings.local,
            settings.remote,
            new UnitMerger(Map.copyOf(settings.merges)),
            conflict -> listeners.execute(() -> onConflict.accept(conflict)),
            this::tellStatus,
            automatic ? signal::wake : null);
    withdrawHook = scheduler.onClose(this::close);
  }

  /**
   * Starts the settings. The two vaults are independent, each with its own keys, and a local vault
   * has one remote.
   *
   * @param remote opens the remote vault, at the first round and again after a failure. What it
   *     returns is closed for you
   */
  public static Builder builder(Vault local, Supplier<Vault> remote) {
    return new Builder(local, remote);
  }

  /**
   * Runs a round on this thread, after any that is under way, and throws if it fails. It covers
   * every write that was made through this vault object before.
   */
  public SyncStatus now() {
    return run(SyncEngine.Mode.USUAL);
  }

  /** Runs a round that compares every unit, whatever the remote's log says. */
  public SyncStatus compareAll() {
    return run(SyncEngine.Mode.COMPARE_ALL);
  }

  /**
   * Compares everything, and replaces each damaged record with what the other side has. Use this in
   * place of {@link Maintenance#removeDamaged}, which would count as a removal.
   */
  public SyncStatus repair() {
    return run(SyncEngine.Mode.REPAIR);
  }

  /** Trusts the remote as it is now, and runs a round. See {@link SyncStatus#awaitsAcceptance}. */
  public SyncStatus acceptRemote() {
    return run(SyncEngine.Mode.ACCEPT);
  }

  private SyncStatus run(SyncEngine.Mode mode) {
    engine.run(mode);
    return status();
  }

  /** Returns how things stand. It reads only the local vault, and does not wait for a round. */
  public SyncStatus status() {
    return engine.status();
  }

  /** Returns the conflicts of every included storage. */
  public List<Conflict> conflicts() {
    return engine.storages().stream().flatMap(storage -> Conflict.in(storage).stream()).toList();
  }

  private void tellStatus() {
    if (onStatus != null && !statusDue.getAndSet(true)) {
      listeners.execute(
          () -> {
            statusDue.set(false);
            if (!closed) {
              onStatus.accept(status());
            }
          });
    }
  }

  private void loop() {
    for (int failures = 0; !closed; ) {
      try {
        failures = tryRound(failures) ? 0 : failures + 1;
        if (failures == 0) {
          signal.await(IDLE);
          Deadline.after(SPACING).pause(Long.MAX_VALUE);
        } else {
          backOff(failures);
        }
      } catch (OperationInterruptedException closing) {
        Thread.interrupted();
      }
    }
  }

  /** Being offline is no news for the failure handler, and neither is the same trouble again. */
  private boolean tryRound(int failures) {
    try {
      engine.run(SyncEngine.Mode.USUAL);
      return true;
    } catch (RuntimeException | Error e) {
      if (failures == 0
          && !closed
          && !(e instanceof BackendUnavailableException
              || e instanceof OperationTimeoutException
              || e instanceof OutcomeUnknownException)) {
        scheduler.report(e);
      }
      return false;
    }
  }

  private void backOff(int failures) {
    long millis = Math.min(IDLE.toMillis(), 500L << Math.min(failures, 10));
    Deadline retry =
        Deadline.after(Duration.ofMillis(ThreadLocalRandom.current().nextLong(millis / 2, millis)));
    while (!closed && !retry.passed()) {
      signal.await(Duration.ofNanos(retry.nanosLeft()));
      tellStatus();
    }
  }

  /**
   * Stops at once, and closes the remote. What is pending is sent by a later sync, so call {@link
   * #now} first to send it now. Closing the vault does this too.
   */
  @Override
  public void close() {
    closed = true;
    background.interrupt();
    engine.close();
    if (automatic) {
      background.outlast(Deadline.after(Duration.ofSeconds(2)));
    }
    withdrawHook.run();
  }

  /** A sync's settings. Giving one twice throws {@link IllegalStateException}. */
  public static final class Builder {
    private final BuilderSettings given = new BuilderSettings();
    private final Vault vault;
    private final VaultContext local;
    private final Supplier<Vault> remote;
    private final Map<ScopeLayout, Storage> storages = new LinkedHashMap<>();
    private final Map<String, BiFunction<Entry, Entry, EncodedValue>> merges = new HashMap<>();
    private Consumer<? super Conflict> onConflict = conflict -> {};
    private @Nullable Consumer<? super SyncStatus> onStatus;
    private boolean automatic = true;

    private Builder(Vault vault, Supplier<Vault> remote) {
      this.vault = vault;
      local = VaultInternals.context(vault);
      this.remote = requireNonNull(remote);
    }

    /**
     * Adds a namespace or a bucket. The rest of the vault stays on the device. A view's quota or
     * interceptors do not apply to what arrives.
     *
     * @throws IllegalArgumentException if it belongs to another vault
     */
    public Builder include(Storage storage) {
      StorageInternals internals = new StorageInternals(storage);
      if (!internals.context().equals(local)) {
        throw new IllegalArgumentException("Only a storage of the local vault can be synced.");
      }
      storages.put(internals.scope().base().layout(), storage);
      return this;
    }

    /**
     * Merges two edits of an item of this name, in any included storage. The function is given this
     * device's value and then the other. It may run again, and should have no other effect. If it
     * throws, the loser is kept as a conflict. The result has the later expiry.
     */
    public <T> Builder merge(Item<T> item, BinaryOperator<T> function) {
      requireNonNull(function);
      ItemValues<T> values = new StorageInternals(vault.namespace(item.name())).valuesOf(item);
      ItemSchema<T> schema = values.schema();
      if (merges.putIfAbsent(
              item.name(),
              (mine, theirs) -> {
                T other = schema.decode(theirs.value(), values.json());
                T merged =
                    UserCode.<T, T>call(
                        "merge function",
                        own -> function.apply(own, other),
                        schema.decode(mine.value(), values.json()));
                return schema.encodeForWrite(
                    schema.rules().apply(merged), theirs.value(), values.json());
              })
          != null) {
        throw new IllegalStateException("A merge function for that item was already given.");
      }
      return this;
    }

    /**
     * Sets a listener of each conflict that this object brings to the device. It is called on one
     * of the vault's threads.
     */
    public Builder onConflict(Consumer<? super Conflict> listener) {
      onConflict = given.once("conflict listener", listener);
      return this;
    }

    /**
     * Sets a listener of the status, which is called on one of the vault's threads as rounds
     * advance, end or fail. Calls close together are merged.
     */
    public Builder onStatus(Consumer<? super SyncStatus> listener) {
      onStatus = given.once("status listener", listener);
      return this;
    }

    /**
     * Runs a round only when it is asked for. By default one also runs at the start, after each
     * change on either side and every minute, with a backoff after failures.
     */
    public Builder manual() {
      automatic = given.once("manual setting", false);
      return this;
    }

    /**
     * Starts. It does not wait for the remote.
     *
     * @throws IllegalStateException if no storage is included, or one has a refresher
     */
    public Sync start() {
      local.records().requireWritable();
      if (storages.isEmpty()) {
        throw new IllegalStateException("Include at least one storage.");
      }
      Sync sync = new Sync(this);
      try {
        storages.values().forEach(sync.engine::include);
      } catch (RuntimeException e) {
        sync.engine.close();
        sync.withdrawHook.run();
        throw e;
      }
      if (automatic) {
        sync.scheduler.dedicate(sync.background);
      }
      return sync;
    }
  }
}
