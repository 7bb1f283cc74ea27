package dev.cachette.scope;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/** Refuses a transaction that sets an item when too many have in the latest period. */
public final class RateLayer extends ForwardingScope {
  private final int maxWrites;
  private final Duration period;

  /** When each recent write stops counting, oldest first. */
  private final Deque<Long> recent = new ArrayDeque<>();

  public RateLayer(Scope below, int maxWrites, Duration period) {
    super(below);
    this.maxWrites = maxWrites;
    this.period = period;
  }

  @Override
  public <R> R transact(Duration timeout, Function<Draft, R> body) {
    List<Long> taken = new ArrayList<>(1);
    try {
      return below.transact(
          timeout,
          draft -> {
            R result = body.apply(draft);
            if (taken.isEmpty() && !draft.written().isEmpty()) {
              taken.add(take(draft.now()));
            }
            return result;
          });
    } catch (OutcomeUnknownException e) {
      throw e;
    } catch (RuntimeException e) {
      taken.forEach(this::giveBack);
      throw e;
    }
  }

  private synchronized long take(long now) {
    while (!recent.isEmpty() && recent.getFirst() <= now) {
      recent.removeFirst();
    }
    // A clock that was set back must not hold the writes up until it has caught up again.
    while (!recent.isEmpty()
        && recent.getLast() > Deadline.plus(Deadline.plus(now, period), period)) {
      recent.removeLast();
    }
    if (recent.size() >= maxWrites) {
      throw new LimitExceededException(
          "The quota is "
              + maxWrites
              + " writes in "
              + MILLISECONDS.convert(period)
              + " ms, so nothing was written. Try again in "
              + (recent.getFirst() - now)
              + " ms.");
    }
    recent.addLast(Deadline.plus(now, period));
    return recent.getLast();
  }

  private synchronized void giveBack(long write) {
    recent.removeLastOccurrence(write);
  }
}
