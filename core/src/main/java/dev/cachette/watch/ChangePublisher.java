package dev.cachette.watch;

import static java.util.Objects.requireNonNull;

import dev.cachette.timing.Scheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Publishes what a watcher delivers. Each subscriber has its own, which waits for its demand. */
public final class ChangePublisher<T> implements Flow.Publisher<T> {
  /** Starts a watcher that delivers through the executor, at most one element a task. */
  public interface WatcherStarter<T> {
    Watcher start(Executor executor, Consumer<T> elements);
  }

  private final Scheduler scheduler;
  private final WatcherStarter<T> source;

  public ChangePublisher(Scheduler scheduler, WatcherStarter<T> source) {
    this.scheduler = scheduler;
    this.source = source;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super T> subscriber) {
    new WatcherSubscription(requireNonNull(subscriber)).start();
  }

  private final class WatcherSubscription implements Flow.Subscription, Executor {
    private final Flow.Subscriber<? super T> subscriber;

    private final List<Runnable> cleanUp = new ArrayList<>();
    private @Nullable Runnable waiting;
    private long demand;
    private boolean ended;

    /**
     * Signals never overlap, and no lock is held during one, so that closing never waits for it.
     */
    private boolean signalling = true;

    private @Nullable Runnable lastSignal;

    WatcherSubscription(Flow.Subscriber<? super T> subscriber) {
      this.subscriber = subscriber;
    }

    void start() {
      try {
        hold(scheduler.onClose(() -> end(subscriber::onComplete)));
        hold(source.start(this, this::emit)::close);
      } catch (RuntimeException e) {
        fail(e);
      }
      signal(() -> subscriber.onSubscribe(this));
    }

    /** Gives a signal whose turn has been taken, and then the last, if that came meanwhile. */
    private void signal(Runnable call) {
      try {
        call.run();
      } catch (RuntimeException | Error e) {
        cancel();
        throw e;
      }
      endTurn().run();
    }

    private synchronized Runnable endTurn() {
      signalling = false;
      release();
      return lastSignal == null ? () -> {} : lastSignal;
    }

    private synchronized void hold(Runnable release) {
      cleanUp.add(release);
    }

    @Override
    public synchronized void execute(Runnable delivery) {
      waiting = delivery;
      release();
    }

    private void release() {
      if (waiting != null && (ended || (demand > 0 && !signalling))) {
        scheduler.execute(waiting);
        waiting = null;
      }
    }

    private void emit(T element) {
      if (takeTurn()) {
        signal(() -> subscriber.onNext(element));
      }
    }

    private synchronized boolean takeTurn() {
      if (ended) {
        return false;
      }
      demand--;
      signalling = true;
      return true;
    }

    @Override
    public void request(long count) {
      if (count <= 0) {
        scheduler.execute(() -> fail(new IllegalArgumentException("A request must be positive.")));
        return;
      }
      synchronized (this) {
        demand = demand + count < 0 ? Long.MAX_VALUE : demand + count;
        release();
      }
    }

    private void fail(RuntimeException failure) {
      end(() -> subscriber.onError(failure));
    }

    private void end(Runnable signal) {
      synchronized (this) {
        if (!stop()) {
          return;
        }
        if (signalling) {
          lastSignal = signal;
          return;
        }
      }
      signal.run();
    }

    @Override
    public void cancel() {
      stop();
    }

    private synchronized boolean stop() {
      boolean first = !ended;
      ended = true;
      cleanUp.forEach(Runnable::run);
      // The closed watcher takes this step only to wipe what it holds.
      release();
      return first;
    }
  }
}
