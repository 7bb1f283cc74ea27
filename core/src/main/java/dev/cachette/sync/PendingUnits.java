package dev.cachette.sync;

import dev.cachette.backend.RecordId;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.error.DamagedException;
import dev.cachette.record.Entry;
import dev.cachette.scope.StoredScope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/**
 * Knows which of a storage's units have something to send: from notices, and at first or after a
 * gap by a scan. Safe for threads.
 */
final class PendingUnits implements AutoCloseable {
  private static final int MOST_TOUCHED = 10_000;
  private final LocalUnits local;
  private final List<Runnable> registrations = new ArrayList<>();
  private final Set<RecordId> touched = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean gap = new AtomicBoolean(true);
  private final Map<String, Integer> pending = new HashMap<>();

  PendingUnits(LocalUnits local, Runnable wake) {
    this.local = local;
    Runnable missed =
        () -> {
          gap.set(true);
          wake.run();
        };
    for (StoredScope scope : List.of(local.items, local.copies)) {
      registrations.add(
          scope.listen(
              id -> {
                if (touched.size() < MOST_TOUCHED) {
                  touched.add(id);
                  wake.run();
                } else {
                  missed.run();
                }
              },
              missed));
    }
  }

  synchronized Map<String, Integer> units() {
    recheck(List.of());
    return new HashMap<>(pending);
  }

  /**
   * Looks again at these units, and at those that notices have named. Returns how many are pending.
   */
  synchronized int recheck(Collection<String> units) {
    // A round's own commits may cause gaps, and a scan after each page would take quadratic time.
    boolean scan = units.isEmpty() && gap.getAndSet(false);
    List<RecordId> ids = List.copyOf(touched);
    ids.forEach(touched::remove);
    try {
      Map<String, Integer> suspects = scan ? all() : new HashMap<>();
      units.forEach(unit -> suspects.putIfAbsent(unit, 0));
      Set<RecordId> known = units.stream().map(local.items::id).collect(Collectors.toSet());
      if (scan) {
        pending.forEach(suspects::putIfAbsent);
      } else {
        ids.stream().filter(id -> !known.contains(id)).forEach(id -> identify(id, suspects));
      }
      UnitPages.forEach(
          suspects,
          page ->
              local
                  .inspect(page)
                  .forEach(
                      (unit, weight) -> pending.compute(unit, (same, old) -> weight.orElse(null))));
      return pending.size();
    } catch (RuntimeException | Error e) {
      gap.set(true);
      throw e;
    }
  }

  /**
   * Returns every unit that this device has or remembers, with its weight. A damaged record is
   * found through the others.
   */
  Map<String, Integer> all() {
    Map<String, Integer> units = new HashMap<>();
    if (local.items.layout().kind().oneRecord()) {
      units.put("", 0);
      return units;
    }
    local.items.forEach(entry -> note(entry.name(), entry, units), local.items::reportDamage);
    List.of(local.bases, local.copies)
        .forEach(scope -> scope.forEach(entry -> noteUnit(entry, units), id -> {}));
    return units;
  }

  private void identify(RecordId id, Map<String, Integer> units) {
    try {
      if (local.items.layout().kind().oneRecord()) {
        units.put("", 0);
      } else if (local.copies.group().contains(id)) {
        local.copies.load(id).entries().values().forEach(entry -> noteUnit(entry, units));
      } else {
        Collection<Entry> found = local.items.load(id).entries().values();
        found.forEach(entry -> note(entry.name(), entry, units));
        if (found.isEmpty()) {
          Optional.ofNullable(local.bases.read(id.toString()))
              .ifPresent(base -> noteUnit(base, units));
        }
      }
    } catch (DamagedException e) {
      gap.set(true);
    }
  }

  /** Every version of a stored unit starts with its name. */
  private static void noteUnit(Entry entry, Map<String, Integer> units) {
    note(new WireReader(entry.value().bytes(), "A record of sync").text16(), entry, units);
  }

  static void note(String unit, Entry entry, Map<String, Integer> units) {
    units.merge(unit, (int) entry.weight(), Math::max);
    entry.value().release();
  }

  @Override
  public void close() {
    registrations.forEach(Runnable::run);
  }
}
