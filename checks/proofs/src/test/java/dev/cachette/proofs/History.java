package dev.cachette.proofs;

import dev.cachette.Item;
import dev.cachette.Storage;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/**
 * Overlapping calls on one item, and whether any order of them, one at a time, explains their
 * results.
 */
final class History {
  /** Stands for "absent" as a value. */
  static final String NONE = "";

  /**
   * One call, between two ticks of a shared counter.
   *
   * @param fits whether its result is right for a value that the item held
   * @param leaves the value afterwards, or empty if it changes nothing
   */
  record RecordedCall(long start, long end, Predicate<String> fits, Optional<String> leaves) {}

  private record Point(BitSet done, String value) {}

  private History() {}

  /**
   * Wing and Gong's search: take any call that began before every other pending one ended, and
   * never visit a point twice.
   */
  static boolean linearizable(Collection<RecordedCall> history) {
    List<RecordedCall> calls =
        history.stream().sorted(Comparator.comparingLong(RecordedCall::start)).toList();
    Set<Point> seen = new HashSet<>();
    Deque<Point> open = new ArrayDeque<>(List.of(new Point(new BitSet(), NONE)));
    while (!open.isEmpty()) {
      Point point = open.pop();
      if (point.done().cardinality() == calls.size()) {
        return true;
      }
      long firstEnd = Long.MAX_VALUE;
      for (int i = point.done().nextClearBit(0);
          i < calls.size() && calls.get(i).start() < firstEnd;
          i = point.done().nextClearBit(i + 1)) {
        RecordedCall call = calls.get(i);
        firstEnd = Math.min(firstEnd, call.end());
        if (call.fits().test(point.value())) {
          BitSet done = (BitSet) point.done().clone();
          done.set(i);
          Point next = new Point(done, call.leaves().orElse(point.value()));
          if (seen.add(next)) {
            open.push(next);
          }
        }
      }
    }
    return false;
  }

  static RecordedCall get(long start, long end, String result) {
    return new RecordedCall(start, end, result::equals, Optional.empty());
  }

  static RecordedCall set(long start, long end, String value) {
    return new RecordedCall(start, end, held -> true, Optional.of(value));
  }

  static RecordedCall swap(long start, long end, String old, String value) {
    return new RecordedCall(start, end, old::equals, Optional.of(value));
  }

  static RecordedCall remove(long start, long end, boolean found) {
    return new RecordedCall(start, end, held -> found != held.equals(NONE), Optional.of(NONE));
  }

  /** Makes one call of any kind, and records it. */
  static RecordedCall callAtRandom(
      Storage storage, Item<String> item, Random random, AtomicLong clock) {
    String value = Long.toHexString(random.nextLong());
    long start = clock.incrementAndGet();
    return switch (random.nextInt(6)) {
      case 0 -> {
        storage.set(item, value);
        yield set(start, clock.incrementAndGet(), value);
      }
      case 1 -> {
        boolean found = storage.remove(item);
        yield remove(start, clock.incrementAndGet(), found);
      }
      case 2, 3 -> {
        AtomicReference<String> old = new AtomicReference<>();
        storage.update(
            item,
            held -> {
              old.set(held.orElse(NONE));
              return value;
            });
        yield swap(start, clock.incrementAndGet(), old.get(), value);
      }
      default -> {
        String found = storage.get(item).orElse(NONE);
        yield get(start, clock.incrementAndGet(), found);
      }
    };
  }
}
