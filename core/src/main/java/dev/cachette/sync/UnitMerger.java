package dev.cachette.sync;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.error.CachetteException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decides between a device's unit and the remote's. No time or device orders anything: only what
 * each version has replaced.
 *
 * @param functions the user's merge functions by item name, from two entries to a value
 */
record UnitMerger(Map<String, BiFunction<Entry, Entry, EncodedValue>> functions) {
  private enum Outcome {
    /** Nothing of this device's is new. */
    THEIRS,
    /** It builds on all that the remote has. */
    MINE,
    MERGED,
    /** It wins over a rival. */
    WON,
    LOST,
    /** It loses, and so does the rest of the change that it belongs to. */
    REFUSED
  }

  private record Decision(Outcome outcome, ItemVersion result) {}

  SyncUnit merge(SyncUnit mine, SyncUnit theirs, long now) {
    Map<String, Decision> decisions = new HashMap<>();
    mine.versions()
        .forEach(
            (name, own) ->
                decisions.put(name, decide(own, theirs.versions().get(name), mine.settled(), now)));
    boolean refused =
        decisions.values().stream().anyMatch(decision -> decision.outcome() == Outcome.REFUSED);
    SortedMap<String, ItemVersion> versions = new TreeMap<>(theirs.versions());
    SortedMap<UUID, Optional<Entry>> copies = theirs.copiesWith(mine);
    decisions.forEach(
        (name, decision) -> {
          ItemVersion own = requireNonNull(mine.versions().get(name));
          ItemVersion other = versions.get(name);
          ItemVersion result = decision.result();
          Outcome outcome = decision.outcome();
          if (refused && own.unsent() && !own.isRemoval() && outcome != Outcome.THEIRS) {
            // A change lands whole or not at all, but a removal on the way to it stands.
            result =
                other == null
                        || (!other.isRemoval()
                            && own.hasRemovalUnknownTo(other)
                            && !other.hasRemovalUnknownTo(own))
                    ? ItemVersion.removal(name)
                    : other;
            keep(own, copies);
            if (other != null && !result.equals(other) && !own.knows(other.id())) {
              keep(other, copies);
            }
          } else if (outcome == Outcome.WON) {
            keep(requireNonNull(other), copies);
          } else if (outcome == Outcome.LOST) {
            keep(own, copies);
          }
          versions.put(name, result.replacing(other).replacing(own));
        });
    versions.replaceAll((name, version) -> version.forRemote(now));
    copies.replaceAll(
        (id, copy) -> copy.filter(entry -> !ItemVersion.longExpired(entry.keptUntil(), now)));
    return new SyncUnit(mine.name(), versions, copies, false);
  }

  private static void keep(ItemVersion loser, Map<UUID, Optional<Entry>> copies) {
    if (loser.entry() != null) {
      copies.putIfAbsent(loser.id(), Optional.of(loser.entry()));
    }
  }

  private Decision decide(ItemVersion own, @Nullable ItemVersion other, boolean joined, long now) {
    if (other != null && other.knows(own.id())) {
      return new Decision(Outcome.THEIRS, other);
    } else if (other == null || own.knows(other.id())) {
      return new Decision(Outcome.MINE, own);
    } else if (alike(own, other)) {
      return new Decision(Outcome.THEIRS, other);
    }
    Decision loss = new Decision(own.unsent() ? Outcome.REFUSED : Outcome.LOST, other);
    if (!own.isRemoval() && other.hasRemovalUnknownTo(own)) {
      return loss;
    } else if (own.hasRemovalUnknownTo(other)) {
      return new Decision(Outcome.WON, own);
    }
    return merged(own.entry(), other.entry(), now)
        .map(entry -> new Decision(Outcome.MERGED, ItemVersion.of(entry)))
        .orElse(own.unsent() && joined ? new Decision(Outcome.WON, own) : loss);
  }

  private static boolean alike(ItemVersion own, ItemVersion other) {
    Entry mine = own.entry();
    Entry theirs = other.entry();
    if (mine == null || theirs == null) {
      return own.isRemoval() && other.isRemoval();
    }
    return mine.value().sameAs(theirs.value()) && mine.expires() == theirs.expires();
  }

  private Optional<Entry> merged(@Nullable Entry mine, @Nullable Entry theirs, long now) {
    BiFunction<Entry, Entry, EncodedValue> function =
        mine == null ? null : functions.get(mine.name());
    if (function == null || mine == null || theirs == null) {
      return Optional.empty();
    }
    long expires = Math.max(mine.expires(), theirs.expires());
    try {
      return Optional.of(
          new Entry(
              mine.name(),
              function.apply(mine, theirs),
              now,
              expires,
              expires,
              Randomness.id(),
              theirs.extensions()));
    } catch (CachetteException notMerged) {
      // The loser is kept as a conflict, which tells the user.
      return Optional.empty();
    }
  }
}
