package dev.cachette.sync;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.Entry;
import dev.cachette.seal.IdRange;
import dev.cachette.timing.Deadline;
import java.time.Instant;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs one round at a time over all the storages, and keeps the remote open between them. */
final class SyncEngine {
  /** What a round is asked to do beyond the usual. */
  enum Mode {
    USUAL,
    COMPARE_ALL,
    REPAIR,
    ACCEPT
  }

  /** What the rounds so far have come to. */
  record Progress(
      @Nullable Instant lastSuccess,
      long unitsDone,
      @Nullable RuntimeException failure,
      boolean refused,
      Map<String, CachetteException> stopped) {}

  private record Included(
      Storage storage, LocalUnits units, PendingUnits pending, Runnable release) {}

  private final VaultContext local;
  private final Supplier<Vault> opener;
  private final UnitMerger merger;
  private final Consumer<Conflict> onConflict;
  private final Runnable onProgress;
  private final @Nullable Runnable wake;
  private final List<Included> included = new CopyOnWriteArrayList<>();
  private final RemotePin pin;
  private final ReentrantLock rounds = new ReentrantLock(true);
  private volatile Progress progress;
  private volatile @Nullable Vault remote;
  private volatile boolean closed;

  /**
   * {@code wake} is run whenever a round may have work. Without it, the remote's notices are not
   * followed.
   */
  SyncEngine(
      VaultContext local,
      Supplier<Vault> opener,
      UnitMerger merger,
      Consumer<Conflict> onConflict,
      Runnable onProgress,
      @Nullable Runnable wake) {
    this.local = local;
    this.opener = opener;
    this.merger = merger;
    this.onConflict = onConflict;
    this.onProgress = onProgress;
    this.wake = wake;
    pin = new RemotePin(local);
    progress = new Progress(pin.lastSuccess().orElse(null), 0, null, false, Map.of());
  }

  void include(Storage storage) {
    LocalUnits units = new LocalUnits(storage);
    Runnable release = local.scopes().claims.claim(units.items.layout(), true);
    try {
      included.add(
          new Included(
              storage, units, new PendingUnits(units, wake == null ? () -> {} : wake), release));
    } catch (RuntimeException e) {
      release.run();
      throw e;
    }
  }

  List<Storage> storages() {
    return included.stream().map(Included::storage).toList();
  }

  SyncStatus status() {
    return new SyncStatus(
        progress, included.stream().mapToLong(one -> one.pending().recheck(List.of())).sum());
  }

  void run(Mode mode) {
    Deadline.after(Deadline.FOREVER).await(nanos -> rounds.tryLock(nanos, NANOSECONDS));
    boolean trusted = true;
    try {
      requireOpen();
      progress =
          new Progress(
              progress.lastSuccess(),
              0,
              progress.failure(),
              progress.refused(),
              progress.stopped());
      VaultContext other = connect();
      Keyring keys = other.records().header().keyring();
      if (mode == Mode.ACCEPT) {
        pin.forget();
      }
      trusted = pin.follow(keys, 0);
      if (!trusted) {
        throw new DamagedException(
            "The remote is another vault than before, or has undone a change of keys, so nothing was synced. If that is meant, repeat any slot removal there, and then accept the remote.");
      }
      Map<String, CachetteException> stopped = new TreeMap<>();
      included.forEach(
          one ->
              run(one, other, mode)
                  .forEach(
                      (unit, why) ->
                          stopped.put(
                              one.units().subject + (unit.isEmpty() ? "" : "/" + unit), why)));
      long now = local.clock().millis();
      pin.follow(keys, now);
      progress =
          new Progress(
              Instant.ofEpochMilli(now),
              progress.unitsDone(),
              null,
              false,
              Collections.unmodifiableMap(stopped));
    } catch (RuntimeException e) {
      progress =
          new Progress(
              progress.lastSuccess(), progress.unitsDone(), e, !trusted, progress.stopped());
      disconnect();
      throw e;
    } finally {
      rounds.unlock();
      onProgress.run();
    }
  }

  private Map<String, CachetteException> run(Included one, VaultContext other, Mode mode) {
    SyncRound round =
        new SyncRound(
            one.units(),
            one.pending(),
            new RemoteUnits(other, one.units().subject),
            merger,
            new SyncRound.Observer() {
              @Override
              public void pageDone(int units) {
                progress =
                    new Progress(
                        progress.lastSuccess(),
                        progress.unitsDone() + units,
                        null,
                        false,
                        progress.stopped());
                onProgress.run();
                requireOpen();
              }

              @Override
              public void conflict(Entry copy) {
                onConflict.accept(new Conflict(one.storage(), copy));
              }
            });
    round.run(mode != Mode.USUAL);
    if (mode == Mode.REPAIR) {
      round.repair();
      round.run(false);
    }
    return round.stopped;
  }

  private VaultContext connect() {
    Vault open = remote;
    if (open == null) {
      open = requireNonNull(opener.get(), "The remote's supplier returned null.");
      remote = open;
      requireOpen();
      if (wake != null) {
        listen(VaultInternals.context(open), wake);
      }
    }
    return VaultInternals.context(open);
  }

  /** A gap starts a round too, which is how an idle device learns that it is offline. */
  private void listen(VaultContext other, Runnable wake) {
    Set<IdRange> logs =
        included.stream()
            .map(one -> new RemoteUnits(other, one.units().subject).log.group())
            .collect(Collectors.toSet());
    other
        .records()
        .notices()
        .listen(
            new Backend.Listener() {
              @Override
              public void changed(Collection<RecordId> ids) {
                if (ids.stream()
                    .anyMatch(
                        id -> id.equals(IdRange.HEADER) || logs.contains(IdRange.groupOf(id)))) {
                  wake.run();
                }
              }

              @Override
              public void lost() {
                wake.run();
              }

              @Override
              public void reset() {
                wake.run();
              }
            });
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("The sync, or its vault, is closed.");
    }
  }

  private void disconnect() {
    Vault open = remote;
    remote = null;
    if (open != null) {
      Deadline.despiteInterrupt(open::close);
    }
  }

  /** A round that is under way fails, which loses nothing. */
  void close() {
    closed = true;
    disconnect();
    included.forEach(
        one -> {
          one.pending().close();
          one.release().run();
        });
  }
}
