package dev.cachette.seal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.timing.Deadline;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/**
 * One call's share of the heap, for the copies that a large record needs on its way. All of this
 * JVM's calls share a quarter of the heap, and wait their turn for it. Small records take no share.
 * Not safe for threads.
 */
public final class MemoryReservation implements AutoCloseable {
  /** Records from this size on are counted. */
  static final int LARGE = 128 << 10;

  /** The old and new values, the plaintext, the envelope and a driver's buffers. */
  private static final int COPIES = 6;

  private static final int BUDGET_KIB =
      (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 4 / 1024);
  private static final Semaphore FREE_KIB = new Semaphore(BUDGET_KIB, true);

  /** A call within a call must not wait for the outer one. */
  private static final ThreadLocal<Boolean> ADMITTED = new ThreadLocal<>();

  private final Supplier<Deadline> deadline;
  private int heldKib;

  public MemoryReservation(Supplier<Deadline> deadline) {
    this.deadline = deadline;
  }

  /**
   * Waits for room for a record of this size. A call waits only once, so no two block each other.
   */
  public void reserve(long bytes) {
    if (bytes < LARGE || ADMITTED.get() != null) {
      return;
    }
    int kib = (int) Math.min(BUDGET_KIB, COPIES * bytes / 1024);
    if (!deadline.get().tryAwait(nanos -> FREE_KIB.tryAcquire(kib, nanos, NANOSECONDS))) {
      throw new OperationTimeoutException(
          "Other calls with large values took up the heap until the timeout. Nothing was written. Try again, or raise the heap's size with -Xmx.");
    }
    heldKib = kib;
    ADMITTED.set(true);
  }

  /** Returns the error for a call that ran out of memory, unless it had no large record. */
  public LimitExceededException explain(OutOfMemoryError error) {
    if (heldKib == 0) {
      throw error;
    }
    return new LimitExceededException(
        "The heap has no room for a value this large, which needs about "
            + COPIES
            + " times its size. Nothing was written. Raise the heap's size with -Xmx.");
  }

  @Override
  public void close() {
    if (heldKib > 0) {
      ADMITTED.remove();
      FREE_KIB.release(heldKib);
    }
  }
}
