package dev.cachette.backend;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.CachetteException;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.Scheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Every call asks the store for the latest state, and a commit replaces that state whole. */
final class ObjectSession implements Backend.Session {
  private record State(ObjectStore.@Nullable Version version, ObjectContent content) {}

  private final ObjectStore store;
  private final Duration poll;
  private final Duration timeout;
  private final ReentrantLock writing = new ReentrantLock(true);
  private volatile State known = new State(null, ObjectContent.EMPTY);
  private volatile boolean closed;
  private volatile @Nullable Scheduler poller;
  // Guarded by this.
  private Backend.@Nullable Listener listener;
  private ObjectContent told = ObjectContent.EMPTY;
  private boolean lost;

  ObjectSession(ObjectStore store, Duration poll, Duration timeout) {
    this.store = store;
    this.poll = poll;
    this.timeout = timeout;
  }

  private State load(Duration wait, boolean afresh) {
    if (closed) {
      throw new IllegalStateException("The vault is closed.");
    }
    State before = known;
    ObjectStore.Version version;
    try {
      version = store.read(afresh ? null : before.version(), wait).orElse(null);
    } catch (CachetteException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      Deadline.checkInterrupt();
      throw new BackendUnavailableException(
          store
              + " cannot be read ("
              + e.getClass().getName()
              + "). Nothing was written. Check it, and try again.");
    }
    if (!afresh
        && version != null
        && before.version() != null
        && version.tag().equals(before.version().tag())) {
      return before;
    }
    State state =
        new State(
            version,
            version == null ? ObjectContent.EMPTY : ObjectContent.decode(version.bytes(), store));
    tell(state);
    return state;
  }

  /**
   * Two loads may end out of order. That only tells of some records twice, and the next load puts
   * it right.
   */
  private synchronized void tell(State state) {
    if (listener != null) {
      Set<RecordId> changed = state.content().differences(told);
      if (!changed.isEmpty()) {
        listener.changed(changed);
      }
    }
    told = state.content();
    known = state;
  }

  private NavigableMap<RecordId, StoredRecord> records() {
    return load(timeout, false).content().records();
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return Optional.ofNullable(records().get(id)).map(SortedRecords::copy);
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    return ids.stream()
        .distinct()
        .map(records()::get)
        .filter(Objects::nonNull)
        .collect(Collectors.toMap(StoredRecord::id, SortedRecords::copy));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return SortedRecords.scan(records(), first, last, limit);
  }

  @Override
  public void checkIntegrity() {
    load(timeout, true);
  }

  @Override
  public boolean commit(Batch batch, Duration wait) {
    if (batch.written().isEmpty()) {
      return SortedRecords.hold(load(wait, false).content().records(), batch.checks());
    }
    Deadline deadline = Deadline.after(wait);
    deadline.await(nanos -> writing.tryLock(nanos, NANOSECONDS));
    try {
      return write(batch, deadline);
    } finally {
      writing.unlock();
    }
  }

  /**
   * A store's client may itself repeat a request whose answer was lost, and then report a conflict
   * with its own write. So it is the object's list of revisions that says whether a try applied.
   */
  private boolean write(Batch batch, Deadline deadline) {
    UUID revision = Randomness.id();
    State base = load(deadline.left(), false);
    for (int tries = 0; SortedRecords.hold(base.content().records(), batch.checks()); tries++) {
      byte[] next = base.content().after(batch, revision).encode();
      Duration left = deadline.left();
      String failure = null;
      try {
        if (store.replace(base.version() == null ? null : base.version().tag(), next, left)) {
          return true;
        }
      } catch (CachetteException e) {
        throw e;
      } catch (IOException | RuntimeException e) {
        failure = e.getClass().getName();
      }
      State now;
      try {
        deadline.backOff(tries);
        now = load(timeout, false);
      } catch (CachetteException e) {
        throw unknown(requireNonNullElse(failure, "a conflict"));
      }
      if (now.content().revisions().contains(revision)) {
        return true;
      }
      boolean unmoved = now.content().generation() == base.content().generation();
      if (!now.content().listsAllSince(base.content())
          && (failure != null || (unmoved && deadline.passed()))) {
        throw unknown(requireNonNullElse(failure, "a conflict"));
      }
      base = now;
    }
    return false;
  }

  private OutcomeUnknownException unknown(String failure) {
    return new OutcomeUnknownException(
        "A write to "
            + store
            + " ended in "
            + failure
            + ". It may have applied, or may yet: read before repeating it.");
  }

  @Override
  public long purge(long cutoffMillis) {
    for (Deadline deadline = Deadline.after(timeout); ; ) {
      List<StoredRecord> due =
          records().values().stream()
              .filter(record -> SortedRecords.due(record, cutoffMillis))
              .toList();
      if (due.isEmpty()
          || commit(
              new Batch(
                  due.stream()
                      .map(record -> new Batch.Check(record.id(), record.version()))
                      .toList(),
                  List.of(),
                  due.stream().map(StoredRecord::id).toList()),
              deadline.left())) {
        return due.size();
      }
    }
  }

  @Override
  public void subscribe(Backend.Listener subscriber) {
    load(timeout, false);
    Scheduler scheduler = new Scheduler(System::currentTimeMillis, Scheduler::log);
    synchronized (this) {
      listener = subscriber;
      poller = scheduler;
    }
    scheduler.after(poll, () -> poll(scheduler, subscriber));
  }

  private void poll(Scheduler scheduler, Backend.Listener subscriber) {
    boolean failed = false;
    try {
      load(timeout, false);
    } catch (RuntimeException e) {
      failed = true;
    }
    synchronized (this) {
      if (failed != lost && !closed) {
        lost = failed;
        if (failed) {
          subscriber.lost();
        } else {
          subscriber.reset();
        }
      }
    }
    scheduler.after(poll, () -> poll(scheduler, subscriber));
  }

  @Override
  public void close() {
    closed = true;
    Optional.ofNullable(poller).ifPresent(Scheduler::close);
  }
}
