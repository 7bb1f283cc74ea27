package dev.cachette.sync;

import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Works through units a page at a time. */
final class UnitPages {
  private static final int MOST_BYTES = 4 << 20;

  /** With their bases, these are few enough that SQLite's notice names them, and is no gap. */
  private static final int MOST_UNITS = 250;

  private UnitPages() {}

  /** Takes about how many bytes each unit has, by name. */
  static void forEach(Map<String, Integer> weights, Consumer<List<String>> action) {
    List<String> page = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<String, Integer> unit : weights.entrySet()) {
      page.add(unit.getKey());
      bytes += unit.getValue();
      if (page.size() == MOST_UNITS || bytes >= MOST_BYTES) {
        action.accept(page);
        page = new ArrayList<>();
        bytes = 0;
      }
    }
    if (!page.isEmpty()) {
      action.accept(page);
    }
  }

  /** Returns a step's result for each unit. A failure that concerns only one is noted instead. */
  static <T> Map<String, T> each(
      Collection<String> units, Map<String, CachetteException> failures, Function<String, T> step) {
    Map<String, T> results = new HashMap<>();
    failures.clear();
    for (String unit : units) {
      try {
        results.put(unit, step.apply(unit));
      } catch (DamagedException | NewerFormatException | LimitExceededException e) {
        failures.put(unit, e);
      }
    }
    return results;
  }
}
