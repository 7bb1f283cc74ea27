package dev.cachette.seal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Lets the writers that wait at one moment share a commit, and so one sync and one notice. A group
 * either applies, or tells nothing about its members, who then each commit alone and get their own
 * answer. It runs on a thread of its own, so that interrupting one member harms no other.
 */
final class GroupCommitter {
  /** While fewer commits than this are under way, a writer waits for nobody. */
  private static final int UNGROUPED = 2;

  private static final long MOST_PATIENCE_NANOS = 1_000_000_000;

  /** How much longer a member waits for an answer once its time is up or it is interrupted. */
  private static final Duration GRACE = Duration.ofMillis(1500);

  /** How far down the queue a group looks for members. */
  private static final int CONSIDERED = 64;

  private final Backend.Session session;
  private final Executor threads;
  private final long leastPatienceNanos;

  // Guarded by this.
  private final Set<Waiter> queue = new LinkedHashSet<>();
  private int underWay;
  private boolean draining;
  private long patienceNanos;

  private volatile long stalledAt;

  private static final class Waiter {
    final Batch batch;
    final Deadline deadline;
    final Deadline halfway;
    final CountDownLatch answered = new CountDownLatch(1);
    boolean applied;
    @Nullable Throwable doubt;

    Waiter(Batch batch, Duration timeout) {
      this.batch = batch;
      deadline = Deadline.after(timeout);
      halfway = Deadline.after(timeout.dividedBy(2));
    }

    boolean await(long nanos) throws InterruptedException {
      return answered.await(nanos, NANOSECONDS);
    }
  }

  /**
   * Writers stop waiting when no commit has ended for a few times the last one's length, and at
   * least the given time.
   */
  GroupCommitter(Backend.Session session, Executor threads, Duration leastPatience) {
    leastPatienceNanos = leastPatience.toNanos();
    patienceNanos = leastPatienceNanos;
    this.session = session;
    this.threads = threads;
  }

  /** Does as {@link Backend.Session#commit}. */
  boolean commit(Batch batch, Duration timeout) {
    if (!CommitGroup.suits(batch)) {
      return session.commit(batch, timeout);
    }
    Waiter waiter = new Waiter(batch, timeout);
    if (enqueue(waiter)) {
      return appliedInGroup(waiter) || session.commit(batch, waiter.deadline.left());
    }
    long start = System.nanoTime();
    try {
      return session.commit(batch, timeout);
    } finally {
      if (ended(start)) {
        orGiveUpDraining(() -> threads.execute(() -> orGiveUpDraining(this::drain)));
      }
    }
  }

  /**
   * Without a thread or the memory for groups, writers commit alone until a later one starts them
   * again.
   */
  private void orGiveUpDraining(Runnable step) {
    try {
      step.run();
    } catch (OutOfMemoryError e) {
      synchronized (this) {
        draining = false;
      }
    }
  }

  /** Returns false, and counts the commit as under way, if there is nothing to wait for. */
  private synchronized boolean enqueue(Waiter waiter) {
    if (!queue.isEmpty() || underWay >= UNGROUPED) {
      return queue.add(waiter);
    }
    began();
    return false;
  }

  private void began() {
    underWay++;
    stalledAt = System.nanoTime() + patienceNanos;
  }

  /** Returns whether the caller must start the draining. */
  private synchronized boolean ended(long start) {
    underWay--;
    long now = System.nanoTime();
    patienceNanos = Math.max(leastPatienceNanos, Math.min(MOST_PATIENCE_NANOS, 4 * (now - start)));
    stalledAt = now + patienceNanos;
    boolean starts = !draining && !queue.isEmpty();
    draining |= starts;
    return starts;
  }

  private synchronized boolean withdraw(Waiter waiter) {
    return queue.remove(waiter);
  }

  /** Returns false if nothing of the batch was written, or ever will be. */
  private boolean appliedInGroup(Waiter waiter) {
    try {
      if (!awaitWhileMoving(waiter) && withdraw(waiter)) {
        return false;
      }
      waiter.await(waiter.deadline.nanosLeft());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      if (withdraw(waiter)) {
        return false;
      }
    }
    if (waiter.answered.getCount() > 0) {
      Deadline.after(GRACE).outlast(waiter::await);
    }
    if (waiter.answered.getCount() > 0) {
      throw new OutcomeUnknownException(
          "The call timed out or was interrupted while its write was with the backend. It may have applied, or may yet: read before repeating it.");
    }
    if (waiter.doubt != null) {
      throw new OutcomeUnknownException(
          waiter.doubt instanceof OutcomeUnknownException
              ? String.valueOf(waiter.doubt.getMessage())
              : "A commit failed in a way that does not tell whether it applied. Read before repeating it.",
          waiter.doubt);
    }
    return waiter.applied;
  }

  /**
   * Waits for the answer while commits keep ending, for half the time at most, and returns whether
   * it came.
   */
  private boolean awaitWhileMoving(Waiter waiter) throws InterruptedException {
    while (true) {
      long nanos = Math.min(waiter.halfway.nanosLeft(), stalledAt - System.nanoTime());
      if (nanos <= 0 || waiter.await(nanos)) {
        return nanos > 0;
      }
    }
  }

  private void drain() {
    while (true) {
      CommitGroup group = new CommitGroup();
      List<Waiter> members = take(group);
      if (members.isEmpty()) {
        return;
      }
      long start = System.nanoTime();
      try {
        // One alone is better off on its own thread, where an interrupt reaches the backend.
        if (members.size() > 1) {
          long nanos =
              members.stream().mapToLong(member -> member.deadline.nanosLeft()).min().orElseThrow();
          boolean applied = nanos > 0 && session.commit(group.batch(), Duration.ofNanos(nanos));
          members.forEach(member -> member.applied = applied);
        }
      } catch (OutcomeUnknownException | Error e) {
        members.forEach(member -> member.doubt = e);
      } catch (Exception notApplied) {
        // Each member finds out for itself whether the failure is its own.
      } finally {
        ended(start);
        members.forEach(member -> member.answered.countDown());
      }
    }
  }

  /** A group has only the least of its members' time, so they all have about the same. */
  private synchronized List<Waiter> take(CommitGroup group) {
    List<Waiter> members = new ArrayList<>();
    Iterator<Waiter> waiting = queue.iterator();
    long first = 0;
    for (int seen = 0; waiting.hasNext() && seen < CONSIDERED && !group.full(); seen++) {
      Waiter next = waiting.next();
      long left = next.deadline.nanosLeft();
      first = seen == 0 ? left : first;
      if (Math.abs(left - first) <= first / 10 && group.add(next.batch)) {
        members.add(next);
        waiting.remove();
      }
    }
    draining = !members.isEmpty();
    if (draining) {
      began();
    }
    return members;
  }
}
