package dev.cachette.proofs;

import static dev.cachette.proofs.History.NONE;
import static dev.cachette.proofs.History.get;
import static dev.cachette.proofs.History.linearizable;
import static dev.cachette.proofs.History.remove;
import static dev.cachette.proofs.History.set;
import static dev.cachette.proofs.History.swap;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The checker itself, on histories small enough to judge by eye. */
class HistoryTest {
  @Test
  void overlappingCallsMayTakeEffectInEitherOrder() {
    assertTrue(linearizable(List.of(set(1, 4, "a"), set(2, 3, "b"), get(5, 6, "a"))));
    assertTrue(linearizable(List.of(set(1, 4, "a"), set(2, 3, "b"), get(5, 6, "b"))));
    assertTrue(linearizable(List.of(set(1, 6, "a"), get(2, 3, NONE), get(4, 5, "a"))));
  }

  @Test
  void staleReadIsRefused() {
    assertFalse(linearizable(List.of(set(1, 2, "a"), set(3, 4, "b"), get(5, 6, "a"))));
  }

  @Test
  void readFromTheFutureIsRefused() {
    assertFalse(linearizable(List.of(get(1, 2, "a"), set(3, 4, "a"))));
  }

  @Test
  void valueThatComesAndGoesDuringOneWriteIsRefused() {
    assertFalse(linearizable(List.of(set(1, 6, "a"), get(2, 3, "a"), get(4, 5, NONE))));
  }

  @Test
  void lostUpdateIsRefused() {
    assertFalse(linearizable(List.of(swap(1, 3, NONE, "a"), swap(2, 4, NONE, "b"))));
  }

  @Test
  void twoRemovalsOfOneValueAreRefused() {
    assertFalse(linearizable(List.of(set(1, 2, "a"), remove(3, 5, true), remove(4, 6, true))));
  }
}
