package dev.cachette.sync;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.RecordId;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Draft;
import dev.cachette.scope.StoredScope;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One storage's units on the remote, and the log of the rounds that wrote them. */
final class RemoteUnits {
  private static final String HEAD = "head";
  private static final int LOGGED = 1024;

  /**
   * A round that wrote. Its id is random, so a restored remote cannot pass for the same history.
   */
  record Head(long number, UUID id) {
    static final Head NONE = new Head(0, new UUID(0, 0));

    static Head read(WireReader in) {
      return new Head(in.i64(), in.id());
    }

    WireWriter write(WireWriter out) {
      return out.i64(number).id(id);
    }
  }

  /**
   * The head now, and the units that were written on the way to it, or null if that is not known.
   */
  record News(Head head, @Nullable Map<String, Integer> units) {}

  /** What a page came to, and the head before and after it. */
  record Verdict(Head before, Head after, Map<String, SyncUnit> units) {}

  private final StoredScope units;
  final StoredScope log;
  private final Duration timeout;

  RemoteUnits(VaultContext remote, String subject) {
    units = remote.scope(ScopeLayout.reserved("sync", subject));
    log = remote.scope(ScopeLayout.reserved("sync-log", subject));
    timeout = remote.timeout();
  }

  /** If nothing has happened, this is one read. */
  News since(Head seen, long done) {
    if (done == seen.number() && isAt(seen)) {
      return new News(seen, new HashMap<>());
    }
    return log.transact(
        timeout,
        draft -> {
          Head head = head(draft, HEAD);
          if (done < 0 || head.number() - done > LOGGED || !continues(draft, head, seen)) {
            return new News(head, null);
          }
          draft.fetch(
              LongStream.rangeClosed(done + 1, head.number())
                  .mapToObj(RemoteUnits::place)
                  .toList());
          Map<String, Integer> written = new HashMap<>();
          for (long number = done + 1; number <= head.number(); number++) {
            WireReader in = reader(draft, place(number));
            if (in == null || Head.read(in).number() != number) {
              return new News(head, null);
            }
            readNames(in, written);
          }
          return new News(head, written);
        });
  }

  private boolean isAt(Head seen) {
    try {
      Entry head = log.read(HEAD);
      return seen.equals(head == null ? Head.NONE : Head.read(reader(head)));
    } catch (DamagedException e) {
      return false;
    }
  }

  private static String place(long number) {
    return Long.toString(number % LOGGED);
  }

  private static WireReader reader(Entry entry) {
    entry.value().requireSchemaAtMost(1);
    return new WireReader(entry.value().bytes(), "The log of sync");
  }

  /** Damage to the log only costs a comparison of everything. */
  private static @Nullable WireReader reader(Draft log, String name) {
    Entry entry = log.damaged(name) ? null : log.stored(name);
    return entry == null ? null : reader(entry);
  }

  private static Head head(Draft log, String name) {
    WireReader in = reader(log, name);
    return in == null ? Head.NONE : Head.read(in);
  }

  private static boolean continues(Draft log, Head head, Head seen) {
    return head.equals(seen)
        || seen.equals(Head.NONE)
        || (head.number() > seen.number() && head(log, place(seen.number())).equals(seen));
  }

  static void readNames(WireReader in, Map<String, Integer> into) {
    for (int count = in.u31(); count > 0; count--) {
      into.merge(in.text16(), in.u31(), Math::max);
    }
  }

  static byte[] withNames(WireWriter out, Map<String, Integer> names) {
    out.u32(names.size());
    names.forEach((name, weight) -> out.text16(name).u32(weight));
    return out.finish();
  }

  /** Adds every unit, with its weight. */
  void addAll(Map<String, Integer> into, Consumer<RecordId> damaged) {
    units.forEach(entry -> PendingUnits.note(entry.name(), entry, into), damaged);
  }

  /**
   * Merges a page into the remote's units, in one transaction with the head, which orders all
   * devices. Returns empty if the remote has gone back from a head that was seen.
   */
  Optional<Verdict> decide(
      Head seen,
      Map<String, SyncUnit> mine,
      BinaryOperator<SyncUnit> merger,
      BiConsumer<String, CachetteException> stop) {
    Map<String, CachetteException> failures = new HashMap<>();
    Optional<Verdict> verdict =
        log.transact(
            timeout,
            rounds -> {
              Head head = head(rounds, HEAD);
              if (!continues(rounds, head, seen)) {
                return Optional.empty();
              }
              Draft draft = rounds.in(units.layout());
              draft.fetch(mine.keySet());
              Map<String, Integer> written = new TreeMap<>();
              Map<String, SyncUnit> results =
                  UnitPages.each(
                      mine.keySet(),
                      failures,
                      unit -> {
                        SyncUnit result =
                            merger.apply(
                                requireNonNull(mine.get(unit)), SyncUnit.read(draft, unit, unit));
                        if (result.store(draft, unit)) {
                          written.put(unit, result.weight());
                        }
                        return result;
                      });
              return Optional.of(
                  new Verdict(
                      head, written.isEmpty() ? head : append(rounds, head, written), results));
            });
    failures.forEach(stop);
    return verdict;
  }

  private static Head append(Draft log, Head head, Map<String, Integer> written) {
    Head next = new Head(head.number() + 1, Randomness.id());
    List.of(HEAD, place(next.number())).forEach(name -> log.discardIfDamaged(log.id(name)));
    SyncUnit.put(log, HEAD, next.write(new WireWriter()).finish());
    SyncUnit.put(log, place(next.number()), withNames(next.write(new WireWriter()), written));
    return next;
  }

  boolean hasSound(String unit) {
    return units.transact(timeout, draft -> !draft.damaged(unit) && draft.stored(unit) != null);
  }

  void discardIfDamaged(String unit) {
    units.edit(timeout, draft -> draft.discardIfDamaged(draft.id(unit)));
  }
}
