package dev.cachette.refresh;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.lease.Lease;
import dev.cachette.timing.Deadline;
import dev.cachette.timing.InterruptibleTask;
import dev.cachette.timing.Scheduler;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One call of the loader under a lease, and the storing of its answer. */
final class LoaderCall<T> {
  private static final Duration STORE_AGAIN = Duration.ofMillis(250);

  private final RefreshedItem<T> target;
  private final UUID replaced;
  private final Lease lease;
  private final Scheduler scheduler;
  private final InterruptibleTask call;
  private final CompletableFuture<Boolean> outcome = new CompletableFuture<>();

  /** Taken by whichever comes first: the loader's answer, or giving up on it. */
  private final AtomicBoolean settled = new AtomicBoolean();

  private volatile boolean overdue;
  private @Nullable Loaded<T> answer;

  LoaderCall(
      RefreshedItem<T> target,
      NamedLoader<T> loader,
      RefreshedItem.StoredState<T> previous,
      Lease lease) {
    this.target = target;
    this.lease = lease;
    replaced = previous.writeId();
    scheduler = target.internals().scheduler();
    call =
        new InterruptibleTask(
            () -> answer = scheduler.meters().loads.time(() -> ask(loader, previous.value())));
  }

  /** Returns a future of whether the loader had a value, which is done once that is stored. */
  CompletableFuture<Boolean> outcome() {
    return outcome;
  }

  /**
   * Calls the loader on this thread. One in a blocking read ignores an interrupt, and may have
   * spent the previous value. So it keeps the lease for as long again as a dead process would, and
   * only then is given up. An answer that comes later still is stored too.
   */
  void run() {
    RefreshPolicy policy = target.policy();
    long started = target.internals().clock().millis();
    Runnable cancelInterrupt =
        scheduler.tick(
            policy.loadTimeout(),
            () -> {
              overdue = true;
              call.interrupt();
            });
    Runnable cancelGiveUp =
        scheduler.punctuallyAfter(
            policy.longestLoad(),
            () -> {
              if (settled.compareAndSet(false, true)) {
                fail(tooSlow());
              }
            });
    boolean awaited = false;
    try {
      try {
        call.run();
      } finally {
        awaited = settled.compareAndSet(false, true);
        cancelInterrupt.run();
        cancelGiveUp.run();
      }
      Loaded<T> loaded = requireNonNull(answer);
      store(loaded, Deadline.plus(started, loaded.lifetime));
      if (awaited) {
        lease.stop();
        outcome.complete(loaded.value != null);
      }
    } catch (RuntimeException | Error e) {
      if (awaited) {
        fail(overdue && answer == null ? tooSlow() : e);
      }
    }
  }

  private void fail(Throwable failure) {
    lease.rest(target.policy().backoff(lease.failures()), target.policy().longestBackoff());
    outcome.completeExceptionally(failure);
  }

  private RefreshFailedException tooSlow() {
    return new RefreshFailedException(
        "The loader did not answer in "
            + MILLISECONDS.convert(target.policy().loadTimeout())
            + " ms, so it was interrupted. Check the issuer, or raise the load timeout.",
        null);
  }

  private Loaded<T> ask(NamedLoader<T> loader, Optional<T> previous) {
    try {
      return requireNonNull(
          loader.load(target.item().name(), previous), "The loader returned null.");
    } catch (Exception e) {
      throw new RefreshFailedException(
          "The loader threw "
              + e.getClass().getName()
              + ". The stored value was kept, and it will be tried again.",
          e);
    }
  }

  /** The answer may be the only copy of a refresh token. Storing twice does nothing. */
  private void store(Loaded<T> loaded, long expires) {
    for (boolean first = true; ; first = false) {
      try {
        target.store(loaded, expires, replaced, lease);
        return;
      } catch (RuntimeException | Error e) {
        if (!mayPass(e, expires)) {
          throw e;
        }
        if (first) {
          // Not on this thread, since the handler may wait for this very answer.
          scheduler.execute(() -> target.report(e));
        }
        pauseUnlessClosing();
      }
    }
  }

  /** An outage is waited out, and a quota or an interceptor for as long as the answer lives. */
  private boolean mayPass(Throwable failure, long expires) {
    if (failure instanceof InvalidValueException || failure instanceof SlotRevokedException) {
      return false;
    }
    return isOutage(failure)
        || failure instanceof DamagedException
        || target.internals().clock().millis() < expires;
  }

  /** Whether a failure is of the kind that a restart or a failover brings. */
  static boolean isOutage(Throwable failure) {
    return failure instanceof BackendUnavailableException
        || failure instanceof OperationTimeoutException
        || failure instanceof OutcomeUnknownException
        || failure instanceof ReadOnlyException;
  }

  private void pauseUnlessClosing() {
    try {
      scheduler.requireOpen();
      Deadline.after(STORE_AGAIN).pause(Long.MAX_VALUE);
    } catch (IllegalStateException | OperationInterruptedException e) {
      // A closed vault no longer calls its failure handler.
      Scheduler.log(
          new RefreshFailedException(
              "The vault was closed before a loader's answer could be stored, so the answer is lost."
                  + " If it held a new refresh token, the user must sign in again.",
              null));
      throw e;
    }
  }
}
