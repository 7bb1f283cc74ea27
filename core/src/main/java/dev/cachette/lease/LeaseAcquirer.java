package dev.cachette.lease;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.DamagedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.scope.EntrySubscription;
import dev.cachette.timing.Deadline;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tries for one lease, and remembers for how long it has seen it unchanged. Safe for threads. */
public final class LeaseAcquirer {
  /** Long enough to outlast a pause or a busy backend, and short enough to wait out in one call. */
  public static final Duration USUAL_LENGTH = Duration.ofSeconds(15);

  /** Notices can be lost, so a waiter looks at least this often. */
  private static final Duration LOOK = Duration.ofSeconds(1);

  /** A backend that is always slow must not keep a dead holder's lease for good. */
  private static final int MOST_STALLS = 3;

  private final LeaseStore store;
  private final String name;
  private final Duration length;
  private final Clock wall;

  private @Nullable UUID seen;
  private Duration seenLength = Duration.ZERO;
  private int stalls;
  private Deadline nextProbe = Deadline.after(Duration.ZERO);

  /** Null if the holder's time is to start at the next look. */
  private @Nullable Deadline runsOut;

  /** How one try ended. */
  public sealed interface Outcome {}

  /** The transaction takes the lease if it commits. */
  public static final class Won implements Outcome {
    private final Lease lease;

    private Won(Lease lease) {
      this.lease = lease;
    }

    /** Starts renewing it. Returns empty if the commit was so slow that a rival has it by now. */
    public Optional<Lease> hold() {
      return lease.start() ? Optional.of(lease) : Optional.empty();
    }
  }

  /** Another has the lease, which runs out after this time unless it is renewed. */
  public record Refused(boolean resting, Duration left) implements Outcome {
    /** Returns how long to wait before trying again, if no notice comes. */
    public Duration pause() {
      return Collections.min(List.of(LOOK, left));
    }
  }

  public LeaseAcquirer(LeaseStore store, String name, Duration length) {
    // Not the vault's clock, which a test may move by years while a lease is held.
    this(store, name, length, Clock.systemUTC());
  }

  LeaseAcquirer(LeaseStore store, String name, Duration length, Clock wall) {
    this.store = store;
    this.name = name;
    this.length = length;
    this.wall = wall;
  }

  /**
   * Runs a transaction that may try for the lease. The holder could not renew while the backend was
   * down, read-only or stalled either, so after that its time starts again.
   */
  public <R> R attempt(Function<Attempt, R> transaction) {
    Attempt attempt = new Attempt();
    try {
      R result = transaction.apply(attempt);
      excuseIfStalled(attempt);
      return result;
    } catch (BackendUnavailableException
        | OperationTimeoutException
        | OutcomeUnknownException
        | ReadOnlyException
        | DamagedException e) {
      restartTime();
      throw e;
    }
  }

  /** One transaction's try for the lease. */
  public final class Attempt {
    private final long started = System.nanoTime();

    private Attempt() {}

    /**
     * Takes the lease in the transaction, if it is free or has run out.
     *
     * @param exclusive whether the caller holds a lock of its own, so that no other holder can be
     *     at work
     */
    public Outcome take(Draft draft, UUID subject, boolean exclusive) {
      Draft leases = store.within(draft);
      StoredLease found = StoredLease.read(leases, name);
      boolean sameWork = found != null && found.subject().equals(subject);
      if (found != null && (found.resting() ? sameWork : !exclusive)) {
        Entry entry = requireNonNull(leases.own(name));
        Duration left = left(entry, found, leases.now(), this);
        if (!left.isZero()) {
          if (probeIsDue(found, left)) {
            leases.rewrite(entry);
          }
          return new Refused(found.resting(), left);
        }
      }
      int failures = found != null && sameWork ? found.failures() : 0;
      StoredLease stored = new StoredLease(Randomness.id(), length, false, failures, subject);
      stored.write(leases, name, Entry.NEVER);
      return new Won(new Lease(store, name, stored, wall));
    }
  }

  private synchronized Duration left(Entry entry, StoredLease stored, long now, Attempt attempt) {
    if (!entry.writeId().equals(seen)) {
      seen = entry.writeId();
      seenLength = stored.length();
      stalls = 0;
      runsOut = null;
    }
    if (runsOut == null || stalled(attempt)) {
      runsOut = Deadline.after(stored.length());
    }
    // A rest guards nothing, so the clock may end it: a new process need not sit out an old one.
    boolean rested = stored.resting() && now >= Deadline.plus(entry.written(), stored.length());
    return rested ? Duration.ZERO : Duration.ofNanos(runsOut.nanosLeft());
  }

  /**
   * A holder that has gone quiet may be alive, with the only copy of a token, and unable to write.
   * Reads would not show that, so a waiter stores the lease again as it is, which fails if so.
   */
  private synchronized boolean probeIsDue(StoredLease stored, Duration left) {
    boolean due =
        !stored.resting()
            && !stored.subject().equals(StoredLease.NO_SUBJECT)
            && left.compareTo(stored.length().dividedBy(2)) < 0
            && nextProbe.passed();
    if (due) {
      nextProbe = Deadline.after(stored.length().dividedBy(8));
    }
    return due;
  }

  private synchronized boolean stalled(Attempt attempt) {
    Duration taken = Duration.ofNanos(System.nanoTime() - attempt.started);
    return stalls < MOST_STALLS && taken.compareTo(seenLength.dividedBy(4)) > 0;
  }

  private synchronized void excuseIfStalled(Attempt attempt) {
    if (stalled(attempt)) {
      stalls++;
      restartTime();
    }
  }

  private synchronized void restartTime() {
    runsOut = null;
  }

  /** Runs a callback, which must return at once, whenever the lease may have changed. */
  public EntrySubscription listen(Runnable changed) {
    return EntrySubscription.start(store.scope(), name, changed, () -> {});
  }
}
