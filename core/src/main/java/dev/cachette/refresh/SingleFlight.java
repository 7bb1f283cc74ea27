package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.lease.LeaseAcquirer;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.ElasticPool;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Has all who need one name loaded share one {@link Flight}. A name costs nothing here unless it is
 * in flight, or lately failed or had no value.
 */
final class SingleFlight<T> {
  /**
   * Past this many flights, one that no caller waits for is not started. A later read starts it.
   */
  private static final int MOST_FLIGHTS = 20_000;

  private static final int MOST_REMEMBERED = 10_000;

  private record Shared<T>(
      Flight<T> flight, LeaseAcquirer acquirer, CompletableFuture<Boolean> conclusive) {}

  /** What the latest flights of a name have shown. */
  private static final class Recent {
    int failures;
    int absentAnswers;

    /** It knows for how long it has seen a resting lease, which no wrong clock can prolong. */
    @Nullable LeaseAcquirer acquirer;

    @Nullable Throwable loaderFailure;
    Deadline quiet = Deadline.after(Duration.ZERO);
    Deadline absent = quiet;
    long absentSince;
  }

  private final NamedLoader<T> loader;
  private final ElasticPool pool;
  private final Consumer<Duration> ended;
  private final Map<String, Shared<T>> flights = new HashMap<>();
  private final Map<String, Recent> recent = new LinkedHashMap<>();
  private volatile boolean closed;

  /** After each flight, {@code ended} is told how long to wait before another of its own accord. */
  SingleFlight(NamedLoader<T> loader, ElasticPool pool, Consumer<Duration> ended) {
    this.loader = loader;
    this.pool = pool;
    this.ended = ended;
  }

  /**
   * Joins the flight under way, whatever it is for, or starts one.
   *
   * @param rejected the write id of a value that will not do although it has not expired
   * @return whether the loader ran or the item was removed, so that absence is an answer
   */
  synchronized Future<Boolean> join(RefreshedItem<T> target, UUID rejected, Deadline deadline) {
    requireOpen();
    Shared<T> shared = flightOf(target, rejected);
    if (shared.flight().runsHere()) {
      throw new IllegalStateException(
          "A loader asked its own refresher for the value that it is to load. Use the previous value that it is given.");
    }
    shared.flight().request(deadline, true);
    return shared.conclusive();
  }

  /** Starts a flight that nobody waits for, unless one is under way. */
  synchronized void renew(RefreshedItem<T> target, UUID rejected) {
    if (!closed) {
      flightOf(target, rejected).flight().request(Deadline.after(Deadline.FOREVER), false);
    }
  }

  /**
   * Does as {@link #renew} for a read, of which there may be many: not while the name backs off.
   */
  synchronized void renewIfIdle(RefreshedItem<T> target, UUID rejected) {
    Recent last = recent.get(target.item().name());
    if (flights.size() < MOST_FLIGHTS && (last == null || last.quiet.passed())) {
      renew(target, rejected);
    }
  }

  private Shared<T> flightOf(RefreshedItem<T> target, UUID rejected) {
    return flights.computeIfAbsent(
        target.item().name(),
        name -> {
          CompletableFuture<Boolean> conclusive = new CompletableFuture<>();
          LeaseAcquirer acquirer =
              Optional.ofNullable(recent.get(name))
                  .map(last -> last.acquirer)
                  .orElseGet(
                      () ->
                          new LeaseAcquirer(
                              target.internals().leases(), name, target.policy().lease()));
          return new Shared<>(
              new Flight<>(
                  target,
                  loader,
                  rejected,
                  pool,
                  acquirer,
                  (ending, failure) -> end(target, conclusive, ending, failure)),
              acquirer,
              conclusive);
        });
  }

  private void end(
      RefreshedItem<T> target,
      CompletableFuture<Boolean> conclusive,
      Flight.@Nullable Ending ending,
      @Nullable Throwable thrown) {
    String name = target.item().name();
    Throwable failure = thrown;
    Duration wait = Duration.ZERO;
    synchronized (this) {
      Recent last = requireNonNullElseGet(recent.remove(name), Recent::new);
      last.acquirer = requireNonNull(flights.remove(name)).acquirer();
      if (thrown != null) {
        last.loaderFailure =
            thrown instanceof RefreshFailedException failed
                ? failed.loaderFailure().orElse(null)
                : null;
        wait = target.policy().backoff(last.failures++);
        remember(name, last, wait);
      } else if (ending instanceof Flight.BackingOff backingOff) {
        wait = backingOff.left();
        failure =
            new RefreshFailedException(
                "The last load failed, and the next may start in "
                    + wait.toMillis()
                    + " ms. Try again then.",
                last.loaderFailure);
        remember(name, last, wait);
      } else if (ending == Flight.Completed.NONE) {
        Recent absent = new Recent();
        absent.absentAnswers = Math.min(last.absentAnswers + 1, target.policy().absentAnswers());
        if (absent.absentAnswers == target.policy().absentAnswers()) {
          absent.absentSince = target.internals().clock().millis();
          absent.absent = Deadline.after(target.policy().absence());
        }
        remember(name, absent, wait);
      }
    }
    ended.accept(wait);
    if (failure == null) {
      conclusive.complete(ending != Flight.Completed.NOT_NEEDED);
    } else {
      conclusive.completeExceptionally(failure);
    }
    if (thrown != null && !closed) {
      // Not on this thread, since the handler may wait for another load.
      target.internals().scheduler().execute(() -> target.report(thrown));
    }
  }

  private void remember(String name, Recent state, Duration quiet) {
    state.quiet = Deadline.after(quiet);
    recent.put(name, state);
    if (recent.size() > MOST_REMEMBERED) {
      recent.remove(recent.keySet().iterator().next());
    }
  }

  /** Whether the loader has lately had no value, by both the vault's clock and the real one. */
  synchronized boolean knownAbsent(RefreshedItem<T> target) {
    Recent last = recent.get(target.item().name());
    return last != null
        && !last.absent.passed()
        && target.internals().clock().millis()
            < Deadline.plus(last.absentSince, target.policy().absence());
  }

  synchronized void forget(String name) {
    recent.remove(name);
  }

  void requireOpen() {
    if (closed) {
      throw closed();
    }
  }

  static IllegalStateException closed() {
    return new IllegalStateException("The refresher, or its vault, is closed.");
  }

  /**
   * Cancels the flights, and waits for the loads that are under way, unless it is one that asks.
   *
   * @param idle is run once no flight is left, which may be after this returns
   */
  void close(Duration longest, Runnable idle) {
    List<Shared<T>> left;
    synchronized (this) {
      closed = true;
      left = List.copyOf(flights.values());
    }
    left.forEach(shared -> shared.flight().cancel());
    Future<?> unused = allOf(left.stream()).whenComplete((nothing, failure) -> idle.run());
    CountDownLatch others = new CountDownLatch(1);
    unused =
        allOf(left.stream().filter(shared -> !shared.flight().runsHere()))
            .whenComplete((nothing, failure) -> others.countDown());
    Deadline.after(longest).outlast(nanos -> others.await(nanos, NANOSECONDS));
  }

  private CompletableFuture<Void> allOf(Stream<Shared<T>> some) {
    return CompletableFuture.allOf(
        some.map(Shared::conclusive).toArray(CompletableFuture<?>[]::new));
  }
}
