package dev.cachette.crypto.keyring;

import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.WrongSecretException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tries key sources, in order, against the slots of their kind. */
final class SlotUnlocker {
  private SlotUnlocker() {}

  /** Throws the failure of the last source that had a slot to try, with the others suppressed. */
  static SlotKeys find(Header header, List<KeySource> sources) {
    if (sources.isEmpty()) {
      throw new IllegalArgumentException("Unlocking needs at least one key source.");
    }
    Deque<CachetteException> failures = new ArrayDeque<>();
    for (KeySource source : sources) {
      List<SlotEntry> slots =
          header.slots().stream().filter(slot -> slot.kind().equals(source.kind())).toList();
      if (slots.isEmpty()) {
        continue;
      }
      try {
        return source.secretPerSlot()
            ? withEachSecret(header, slots, source)
            : withOneSecret(header, slots, source);
      } catch (OperationInterruptedException e) {
        throw e;
      } catch (CachetteException e) {
        failures.add(e);
      }
    }
    CachetteException last = failures.pollLast();
    if (last == null) {
      throw new WrongSecretException(
          "The vault has no "
              + kinds(sources.stream().map(KeySource::kind))
              + " slot. Unlock it with its "
              + kinds(header.slots().stream().map(SlotEntry::kind))
              + " slot.");
    }
    failures.stream().filter(failure -> !failure.equals(last)).forEach(last::addSuppressed);
    throw last;
  }

  /**
   * A vault used on several machines has a slot for each, so one slot's failure is not the
   * source's. "Missing" is reported only if it holds for every slot.
   */
  private static SlotKeys withEachSecret(Header header, List<SlotEntry> slots, KeySource source) {
    CachetteException failure = null;
    for (SlotEntry slot : slots) {
      try {
        return withOneSecret(header, List.of(slot), source);
      } catch (KeyMissingException e) {
        failure = failure == null ? e : failure;
      } catch (OperationInterruptedException | OperationTimeoutException e) {
        throw e;
      } catch (CachetteException e) {
        // Whoever has declined a prompt, or is away, is not asked again for each slot.
        if (e.getCause() instanceof CancellationException
            || e.getCause() instanceof TimeoutException) {
          throw e;
        }
        // A slot that could not be tried may be the right one, so its failure outranks the rest.
        if (failure == null
            || failure instanceof KeyMissingException
            || failure instanceof WrongSecretException) {
          failure = e;
        }
      }
    }
    throw requireNonNull(failure);
  }

  private static SlotKeys withOneSecret(Header header, List<SlotEntry> slots, KeySource source) {
    byte[] secret = source.recover(header.binding(slots.get(0)), slots.get(0).hint().clone());
    LimitExceededException tooCostly = null;
    try {
      for (SlotEntry slot : slots) {
        try (SlotKeys keys =
            SlotKeys.derive(secret, header.binding(slot), slot.salt(), slot.cost())) {
          if (keys.fit(slot)) {
            return keys.copy();
          }
        } catch (LimitExceededException e) {
          tooCostly = e;
        }
      }
    } finally {
      Wipe.bytes(secret);
    }
    if (tooCostly != null) {
      throw tooCostly;
    }
    throw new WrongSecretException(
        "Wrong secret: it opens no "
            + source.kind()
            + " slot of this vault. Check it, or unlock another way.");
  }

  private static String kinds(Stream<String> kinds) {
    return kinds.distinct().collect(Collectors.joining(" or "));
  }
}
