package dev.cachette.sync;

import static java.util.Objects.requireNonNull;

import dev.cachette.Storage;
import dev.cachette.context.VaultContext;
import dev.cachette.error.CachetteException;
import dev.cachette.internals.StorageInternals;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Draft;
import dev.cachette.scope.StoredScope;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One storage's units on this device: its entries, the bases that say what was last synced, and the
 * conflict copies. Bases and copies are stored under the id of the unit's own record, which is all
 * that the notice of a removal gives.
 */
final class LocalUnits {
  /** After this many tries, a page is split, so that one busy item does not hold up the rest. */
  private static final int TRIES = 3;

  final VaultContext context;
  final StoredScope items;
  final StoredScope bases;
  final StoredScope copies;

  /** Names the storage in the scopes of both vaults. */
  final String subject;

  /** What is done for one unit. It writes only once nothing can fail. */
  private interface Step<T> {
    T run(Draft items, String unit);
  }

  private static final class Contended extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  LocalUnits(Storage storage) {
    StorageInternals internals = new StorageInternals(storage);
    context = internals.context();
    items = internals.scope().base();
    subject = items.layout() + "/" + items.layout().name();
    bases = items.sibling(ScopeLayout.reserved("sync-base", subject));
    copies = items.sibling(ScopeLayout.reserved("sync-copy", subject));
  }

  static String key(Draft items, String unit) {
    return items.id(unit).toString();
  }

  /**
   * Returns the weight of each of these units that has something to send, and empty for the others.
   * One that cannot be read counts too.
   */
  Map<String, Optional<Integer>> inspect(List<String> units) {
    Map<String, Optional<Integer>> found = new HashMap<>();
    each(
        units,
        found,
        (unit, failure) -> found.put(unit, Optional.of(0)),
        (draft, unit) -> {
          SyncUnit now = current(draft, unit, () -> {});
          SyncUnit kept = SyncUnit.read(draft.in(copies.layout()), key(draft, unit), unit);
          return (!kept.isEmpty() && !kept.settled())
                  || now.versions().values().stream()
                      .anyMatch(
                          version ->
                              version.unsent()
                                  || (!version.present()
                                      && ItemVersion.longExpired(version.keptUntil(), draft.now())))
              ? Optional.of(now.weight())
              : Optional.<Integer>empty();
        });
    return found;
  }

  /** Gives each change an id that lasts, before the remote can learn of it. */
  Map<String, SyncUnit> capture(List<String> units, BiConsumer<String, CachetteException> stop) {
    Map<String, SyncUnit> captured = new HashMap<>();
    AtomicBoolean sound = new AtomicBoolean();
    each(
        units,
        captured,
        stop,
        (draft, unit) -> {
          SyncUnit now =
              current(
                  draft,
                  unit,
                  () -> {
                    // A damaged index can hide a record, which must not spread as a removal.
                    if (!sound.get()) {
                      context.records().session().checkIntegrity();
                      sound.set(true);
                    }
                  });
          now.base().store(draft.in(bases.layout()), key(draft, unit));
          return now;
        });
    return captured;
  }

  private Map<String, Entry> entries(Draft draft, String unit) {
    return (unit.isEmpty() ? draft.bucketEntries().stream() : Stream.ofNullable(draft.stored(unit)))
        .collect(Collectors.toMap(Entry::name, entry -> entry));
  }

  private SyncUnit current(Draft draft, String unit, Runnable beforeRemoval) {
    SyncUnit base = SyncUnit.read(draft.in(bases.layout()), key(draft, unit), unit);
    Map<String, Entry> entries = entries(draft, unit);
    SortedMap<String, ItemVersion> versions = new TreeMap<>(base.versions());
    versions.replaceAll(
        (name, known) -> {
          if (entries.containsKey(name)) {
            return known;
          } else if (!known.present() || known.keptUntil() <= draft.now()) {
            return known.heldAs(null);
          }
          beforeRemoval.run();
          return ItemVersion.removal(name).replacing(known);
        });
    for (Entry entry : entries.values()) {
      ItemVersion known = versions.get(entry.name());
      versions.put(
          entry.name(),
          known != null && known.id().equals(entry.writeId())
              ? known.heldAs(copy(entry))
              : ItemVersion.of(copy(entry)).replacing(known));
    }
    return new SyncUnit(
        unit,
        versions,
        SyncUnit.read(draft.in(copies.layout()), key(draft, unit), unit).copies(),
        base.settled());
  }

  /** A transaction wipes the values that it has seen. */
  static Entry copy(Entry entry) {
    return entry.withValue(entry.value().copy());
  }

  /**
   * Installs what was decided. Returns each unit's new copies, or empty for one that has changed
   * meanwhile and must be decided again.
   */
  Map<String, Optional<List<Entry>>> apply(
      Map<String, SyncUnit> captured,
      Map<String, SyncUnit> decided,
      BiConsumer<String, CachetteException> stop) {
    Map<String, Optional<List<Entry>>> applied = new HashMap<>();
    each(
        List.copyOf(decided.keySet()),
        applied,
        stop,
        (draft, unit) ->
            apply(draft, requireNonNull(captured.get(unit)), requireNonNull(decided.get(unit))));
    return applied;
  }

  private Optional<List<Entry>> apply(Draft draft, SyncUnit mine, SyncUnit result) {
    String key = key(draft, mine.name());
    Map<String, Entry> entries = entries(draft, mine.name());
    SyncUnit kept = SyncUnit.read(draft.in(copies.layout()), key, mine.name());
    SortedMap<String, ItemVersion> versions = new TreeMap<>();
    List<ItemVersion> incoming = new ArrayList<>();
    boolean unchanged = mine.base().isStoredIn(draft.in(bases.layout()), key);
    for (ItemVersion version : result.versions().values()) {
      ItemVersion own = mine.versions().get(version.name());
      Entry before = own == null ? null : own.entry();
      boolean same = own != null && own.id().equals(version.id());
      versions.put(version.name(), version.heldAs(same ? before : version.entry()));
      if (!same) {
        incoming.add(version);
        unchanged &= Objects.equals(writeId(before), writeId(entries.get(version.name())));
      }
    }
    if (!unchanged) {
      return Optional.empty();
    }
    SortedMap<UUID, Optional<Entry>> all = result.copiesWith(kept);
    new SyncUnit(mine.name(), versions, all, true).base().store(draft.in(bases.layout()), key);
    kept.onlyCopies(all, all.equals(result.copies())).store(draft.in(copies.layout()), key);
    incoming.forEach(
        version ->
            draft.adopt(version.name(), version.entry() == null ? null : copy(version.entry())));
    return Optional.of(
        all.values().stream()
            .flatMap(Optional::stream)
            .filter(entry -> !kept.copies().containsKey(entry.writeId()))
            .toList());
  }

  private static @Nullable UUID writeId(@Nullable Entry entry) {
    return entry == null ? null : entry.writeId();
  }

  /**
   * Deletes what is damaged, and with it the base, so that nothing counts as removed. Returns
   * whether this device still has the unit.
   */
  boolean discardDamaged(String unit, boolean remoteHasIt) {
    return items.transact(
        context.timeout(),
        draft -> {
          String key = key(draft, unit);
          Draft base = draft.in(bases.layout());
          Draft kept = draft.in(copies.layout());
          kept.discardIfDamaged(kept.id(key));
          if (draft.damaged(unit)) {
            if (remoteHasIt) {
              draft.discardIfDamaged(draft.id(unit));
              base.remove(key);
            }
            return false;
          }
          base.discardIfDamaged(base.id(key));
          return !entries(draft, unit).isEmpty()
              || (!base.damaged(key) && base.stored(key) != null);
        });
  }

  /** Runs a step for each unit in one transaction, in which a unit that fails stops only itself. */
  private <T> void each(
      List<String> units,
      Map<String, T> results,
      BiConsumer<String, CachetteException> stop,
      Step<T> step) {
    AtomicInteger tries = new AtomicInteger();
    Map<String, CachetteException> failures = new HashMap<>();
    try {
      results.putAll(
          items.transact(
              context.timeout(),
              draft -> {
                if (tries.incrementAndGet() > TRIES && units.size() > 1) {
                  throw new Contended();
                }
                List<String> keys = units.stream().map(unit -> key(draft, unit)).toList();
                draft.fetch(units);
                draft.in(bases.layout()).fetch(keys);
                draft.in(copies.layout()).fetch(keys);
                return UnitPages.each(units, failures, unit -> step.run(draft, unit));
              }));
      failures.forEach(stop);
    } catch (Contended e) {
      each(units.subList(0, units.size() / 2), results, stop, step);
      each(units.subList(units.size() / 2, units.size()), results, stop, step);
    }
  }
}
