package dev.cachette.scope;

import dev.cachette.record.Entry;
import org.jspecify.annotations.Nullable;

/** How much a scope holds, or by how much it changes. */
public record Usage(long bytes, long items) {
  static final Usage NONE = new Usage(0, 0);

  /** Reads the whole scope. */
  public static Usage of(StoredScope scope) {
    Usage[] total = {NONE};
    scope.forEach(
        entry -> {
          total[0] = total[0].plus(of(entry));
          entry.value().release();
        },
        id -> {});
    return total[0];
  }

  static Usage of(@Nullable Entry entry) {
    return entry == null ? NONE : new Usage(entry.weight(), 1);
  }

  Usage plus(Usage other) {
    return new Usage(bytes + other.bytes, items + other.items);
  }

  Usage minus(Usage other) {
    return new Usage(bytes - other.bytes, items - other.items);
  }
}
