package dev.cachette.support;

import dev.cachette.lock.Locker;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** A user's lock service, which grants a lock only when the test adds a permit. */
public final class OwnLocker implements Locker {
  public final Semaphore permits = new Semaphore(0);
  public final BlockingQueue<String> names = new LinkedBlockingQueue<>();
  public final AtomicInteger released = new AtomicInteger();
  public volatile BooleanSupplier valid = () -> true;
  public volatile Runnable onRelease = () -> {};

  @Override
  public Optional<Held> acquire(String name, Duration wait) {
    names.add(name);
    if (!Deadline.after(wait.dividedBy(10))
        .tryAwait(nanos -> permits.tryAcquire(nanos, TimeUnit.NANOSECONDS))) {
      return Optional.empty();
    }
    return Optional.of(
        new Held() {
          @Override
          public boolean valid() {
            return valid.getAsBoolean();
          }

          @Override
          public void close() {
            released.incrementAndGet();
            onRelease.run();
          }
        });
  }
}
