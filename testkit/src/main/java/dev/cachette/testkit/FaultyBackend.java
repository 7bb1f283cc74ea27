package dev.cachette.testkit;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * Wraps a backend, and makes it fail on demand. Faults that are armed for one call count only the
 * calls of the thread that armed them, so that a vault's background work does not use them up.
 */
public final class FaultyBackend implements Backend {
  /** What a session can be asked. */
  public enum Call {
    /** A read of one record or several. */
    READ,
    /** A read of one page. */
    SCAN,
    /** A commit, even of checks alone. */
    COMMIT,
    /** The start of notices. */
    SUBSCRIBE,
    /** A purge. */
    PURGE
  }

  private record Hook(
      Thread thread, Set<Call> calls, boolean after, AtomicInteger skip, Consumer<Call> action) {}

  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int PAGE = 500;

  private final Backend backend;
  private final List<Hook> hooks = new CopyOnWriteArrayList<>();
  private final Map<Session, Listener> listeners = new ConcurrentHashMap<>();
  private final ThreadLocal<AtomicLong> calls = ThreadLocal.withInitial(AtomicLong::new);
  private volatile boolean down;
  private volatile boolean deaf;
  private volatile Duration delay = Duration.ZERO;

  private FaultyBackend(Backend backend) {
    this.backend = backend;
  }

  /** Wraps a backend, with no fault on. */
  public static FaultyBackend over(Backend backend) {
    return new FaultyBackend(requireNonNull(backend));
  }

  /**
   * Runs an action just before this thread's next such call. If it throws, the call is not made.
   */
  public void beforeNext(Call call, Runnable action) {
    arm(Set.of(call), false, 0, made -> action.run());
  }

  /** Runs an action when this thread's next such call has taken effect, before it returns. */
  public void afterNext(Call call, Runnable action) {
    arm(Set.of(call), true, 0, made -> action.run());
  }

  /** Lets some of this thread's calls pass, and fails the next before it has any effect. */
  public void failAfter(int passing) {
    arm(
        Set.of(Call.values()),
        false,
        passing,
        made -> {
          throw outage();
        });
  }

  /**
   * Lets some of this thread's calls pass, and loses the answer to the next, which takes effect.
   */
  public void loseAnswerAfter(int passing) {
    arm(
        Set.of(Call.values()),
        true,
        passing,
        made -> {
          throw made == Call.COMMIT
              ? new OutcomeUnknownException("The test lost a commit's answer.")
              : outage();
        });
  }

  private void arm(Set<Call> kinds, boolean after, int passing, Consumer<Call> action) {
    hooks.add(new Hook(Thread.currentThread(), kinds, after, new AtomicInteger(passing), action));
  }

  /** Returns how many calls this thread has made. */
  public long calls() {
    return calls.get().get();
  }

  /** Fails every call, and tells listeners that notices are lost, until {@link #heal}. */
  public void goDown() {
    down = true;
    dropNotices();
    listeners.values().forEach(Listener::lost);
  }

  /** Drops notices without a word, until {@link #heal}. */
  public void dropNotices() {
    deaf = true;
  }

  /**
   * Makes every call wait this long first, until {@link #heal}. A commit that has less time times
   * out.
   */
  public void delay(Duration time) {
    delay = requireNonNull(time);
  }

  /**
   * Ends every fault. If notices were dropped, listeners are told that anything may have changed.
   */
  public void heal() {
    hooks.clear();
    delay = Duration.ZERO;
    down = false;
    if (deaf) {
      deaf = false;
      listeners.values().forEach(Listener::reset);
    }
  }

  /** Returns everything stored, in order of id, so with the header first. No fault applies. */
  public List<StoredRecord> records() {
    try (Session session = backend.connect(TIMEOUT)) {
      return scanAll(session, RecordId.FIRST, RecordId.LAST, PAGE).stream()
          .flatMap(List::stream)
          .toList();
    }
  }

  /** Returns each page from one id to another. */
  static List<List<StoredRecord>> scanAll(
      Session session, RecordId first, RecordId last, int limit) {
    List<List<StoredRecord>> pages = new ArrayList<>();
    for (Optional<RecordId> from = Optional.of(first); from.isPresent(); ) {
      List<StoredRecord> page = session.scan(from.get(), last, limit);
      pages.add(page);
      from =
          page.isEmpty()
              ? Optional.empty()
              : page.get(page.size() - 1).id().next().filter(next -> next.compareTo(last) <= 0);
    }
    return pages;
  }

  /**
   * Replaces a record's bytes with a function of them, as someone with access to the backend could.
   */
  public void tamper(RecordId id, UnaryOperator<byte[]> change) {
    try (Session session = backend.connect(TIMEOUT)) {
      StoredRecord old =
          session
              .read(id)
              .orElseThrow(() -> new IllegalArgumentException("There is no record " + id));
      StoredRecord next =
          new StoredRecord(id, UUID.randomUUID(), change.apply(old.bytes()), old.expiryHint());
      session.commit(new Batch(List.of(), List.of(next), List.of()), TIMEOUT);
    }
  }

  /** Flips one bit in the middle of a record. */
  public void damage(RecordId id) {
    tamper(
        id,
        bytes -> {
          bytes[bytes.length / 2] ^= 1;
          return bytes;
        });
  }

  /** Deletes a record behind the vault's back. */
  public void delete(RecordId id) {
    try (Session session = backend.connect(TIMEOUT)) {
      session.commit(new Batch(List.of(), List.of(), List.of(id)), TIMEOUT);
    }
  }

  @Override
  public Session connect(Duration timeout) {
    return new FaultySession(backend.connect(timeout), this);
  }

  @Override
  public String toString() {
    return backend.toString();
  }

  <T> T make(Call call, Supplier<T> action) {
    calls.get().incrementAndGet();
    if (!delay.isZero()) {
      sleep(delay);
    }
    runHooks(call, false);
    if (down) {
      throw outage();
    }
    T result = action.get();
    runHooks(call, true);
    return result;
  }

  void timeOutIfSlowerThan(Duration timeout) {
    if (delay.compareTo(timeout) > 0) {
      sleep(timeout);
      throw new OperationTimeoutException(
          "The test's delay outlasted the commit. Nothing was written.");
    }
  }

  /** The fakes must load without JUnit, so this is not the contracts' own pause. */
  private static void sleep(Duration time) {
    try {
      TimeUnit.NANOSECONDS.sleep(TimeUnit.NANOSECONDS.convert(time));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OperationInterruptedException("Interrupted during a test's delay.");
    }
  }

  private void runHooks(Call call, boolean after) {
    for (Hook hook : List.copyOf(hooks)) {
      if (hook.after() == after
          && hook.thread().equals(Thread.currentThread())
          && hook.calls().contains(call)
          && hook.skip().getAndDecrement() == 0
          && hooks.remove(hook)) {
        hook.action().accept(call);
      }
    }
  }

  boolean deaf() {
    return deaf;
  }

  Map<Session, Listener> listeners() {
    return listeners;
  }

  private static BackendUnavailableException outage() {
    return new BackendUnavailableException("The test made the backend unavailable.");
  }
}
