package dev.cachette.timing;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/** What one open vault has done so far. Safe for threads. */
public final class Meters {
  public final Meter reads = new Meter();
  public final Meter commits = new Meter();
  public final Meter loads = new Meter();
  public final LongAdder conflicts = new LongAdder();
  public final LongAdder reportedFailures = new LongAdder();
  public final LongAdder noticeGaps = new LongAdder();
  public final AtomicBoolean noticesLost = new AtomicBoolean();

  /** The calls of one kind. */
  public static final class Meter {
    public final LongAdder count = new LongAdder();
    public final LongAdder nanos = new LongAdder();
    public final LongAdder failures = new LongAdder();

    public <T> T time(Supplier<T> call) {
      long start = System.nanoTime();
      try {
        return call.get();
      } catch (RuntimeException | Error e) {
        failures.increment();
        throw e;
      } finally {
        nanos.add(System.nanoTime() - start);
        count.increment();
      }
    }
  }
}
