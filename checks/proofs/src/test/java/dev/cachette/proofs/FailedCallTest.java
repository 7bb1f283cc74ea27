package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Keys;
import dev.cachette.Slot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fails each backend call of an operation in turn. */
class FailedCallTest {
  /** Enough for a rotation or copy to take two pages. */
  private static final int FILLER = 510;

  private static final Item<String> FIRST = Item.of("first", String.class);
  private static final Item<String> SECOND = Item.of("second", String.class);
  private static final Item<String> THIRD = Item.of("third", String.class);

  enum InjectedFault {
    REFUSED(FaultyBackend::failAfter),
    ANSWER_LOST(FaultyBackend::loseAnswerAfter),
    /** The read that would settle a lost answer fails too. */
    ANSWER_LOST_IN_AN_OUTAGE(
        (faults, passing) -> {
          faults.loseAnswerAfter(passing);
          faults.failAfter(passing + 1);
        });

    @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
    private final ObjIntConsumer<FaultyBackend> arm;

    InjectedFault(ObjIntConsumer<FaultyBackend> arm) {
      this.arm = arm;
    }
  }

  private enum RunResult {
    DONE,
    FAILED,
    UNKNOWN
  }

  private final RecoveryKey owner = RecoveryKey.generate();
  private final Set<RunResult> outcomes = EnumSet.noneOf(RunResult.class);
  private InjectedFault fault;
  private int passing;
  private boolean reached;

  Backend newBackend() {
    return Backend.memory();
  }

  /** Runs a trial with the fault on the first call, then on the second, until the calls run out. */
  private void atEachCall(InjectedFault kind, Runnable trial) {
    fault = kind;
    for (passing = 0, reached = true; reached; passing++) {
      try {
        trial.run();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(kind + " at call " + (passing + 1), e);
      }
    }
    assertTrue(outcomes.containsAll(Set.of(RunResult.DONE, RunResult.FAILED)), outcomes::toString);
    assertEquals(
        kind == InjectedFault.ANSWER_LOST_IN_AN_OUTAGE, outcomes.contains(RunResult.UNKNOWN));
  }

  private RunResult attempt(FaultyBackend faults, Runnable operation) {
    long before = faults.calls();
    fault.arm.accept(faults, passing);
    RunResult outcome = RunResult.DONE;
    try {
      operation.run();
    } catch (BackendUnavailableException e) {
      outcome = RunResult.FAILED;
    } catch (OutcomeUnknownException e) {
      outcome = RunResult.UNKNOWN;
    }
    reached = faults.calls() - before > passing;
    faults.heal();
    outcomes.add(outcome);
    return outcome;
  }

  @ParameterizedTest
  @EnumSource
  void createLeavesAWholeVaultOrNothing(InjectedFault kind) {
    atEachCall(
        kind,
        () -> {
          FaultyBackend faults = FaultyBackend.over(newBackend());
          FakeKeystore keystore = new FakeKeystore();
          if (attempt(faults, () -> Vault.create(faults, keystore, owner).close())
              == RunResult.FAILED) {
            assertEquals(List.of(), faults.records());
            assertEquals(0, keystore.entryCount());
            Vault.create(faults, keystore, owner).close();
          }
          assertTrue(opens(faults, keystore) && opens(faults, owner));
          assertEquals(1, keystore.entryCount());
        });
  }

  @ParameterizedTest
  @EnumSource
  void transactionInANamespaceAppliesWholeOrNotAtAll(InjectedFault kind) {
    atEachCall(kind, () -> transact(vault -> vault.namespace("main")));
  }

  @ParameterizedTest
  @EnumSource
  void transactionInABucketAppliesWholeOrNotAtAll(InjectedFault kind) {
    atEachCall(kind, () -> transact(vault -> vault.bucket("main")));
  }

  private void transact(Function<Vault, Storage> scope) {
    FaultyBackend faults = FaultyBackend.over(newBackend());
    try (Vault vault = Vault.create(faults, owner)) {
      scope.apply(vault).set(FIRST, "old");
      scope.apply(vault).set(SECOND, "old");
      RunResult outcome =
          attempt(
              faults,
              () ->
                  scope
                      .apply(vault)
                      .transact(
                          items -> {
                            items.update(FIRST, old -> old.orElseThrow() + "+");
                            items.remove(SECOND);
                            items.set(THIRD, "new");
                          }));
      Map<String, String> expected =
          outcome == RunResult.FAILED
              ? Map.of("first", "old", "second", "old")
              : Map.of("first", "old+", "third", "new");
      assertEquals(expected, TextItems.in(scope.apply(vault)));
      try (Vault reopened = Vault.open(faults, owner)) {
        assertEquals(expected, TextItems.in(scope.apply(reopened)));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void addedSlotHasItsKeystoreEntryAndNoEntryIsStray(InjectedFault kind) {
    atEachCall(
        kind,
        () ->
            inFilledVault(
                (vault, faults) -> {
                  FakeKeystore keystore = new FakeKeystore();
                  boolean added =
                      attempt(faults, () -> vault.keys().add(keystore)) != RunResult.FAILED;
                  assertEquals(added, opens(faults, keystore));
                  assertEquals(added ? 1 : 0, keystore.entryCount());
                }));
  }

  @ParameterizedTest
  @EnumSource
  void removedSlotIsWhollyThereOrGone(InjectedFault kind) {
    atEachCall(
        kind,
        () ->
            inFilledVault(
                (vault, faults) -> {
                  FakeKeystore keystore = new FakeKeystore();
                  Slot slot = vault.keys().add(keystore);
                  RunResult outcome =
                      attempt(faults, () -> vault.keys().removeAndDiscard(slot.id(), keystore));
                  boolean listed = vault.keys().slots().contains(slot);
                  assertEquals(listed, opens(faults, keystore));
                  assertTrue(!listed || outcome == RunResult.FAILED);
                  assertEquals(listed ? 1 : 2, vault.keys().epoch());
                }));
  }

  @ParameterizedTest
  @EnumSource
  void afterReplacingOnesOnlySlotExactlyOneOfTheSecretsOpens(InjectedFault kind) {
    replace(kind, (keys, slotId, next) -> keys.replace(slotId, next));
  }

  @ParameterizedTest
  @EnumSource
  void afterReplacingAllSlotsExactlyOneOfTheSecretsOpens(InjectedFault kind) {
    replace(kind, (keys, slotId, next) -> keys.replaceAll(next));
  }

  private interface Replacement {
    void run(Keys keys, String slotId, KeySource next);
  }

  private void replace(InjectedFault kind, Replacement replacement) {
    atEachCall(
        kind,
        () -> {
          FaultyBackend faults = FaultyBackend.over(newBackend());
          FakeKeystore next = new FakeKeystore();
          try (Vault vault = fill(Vault.create(faults, owner))) {
            String slotId = vault.keys().slots().get(0).id();
            RunResult outcome = attempt(faults, () -> replacement.run(vault.keys(), slotId, next));
            boolean replaced = opens(faults, next);
            assertNotEquals(replaced, opens(faults, owner));
            assertTrue(replaced || outcome == RunResult.FAILED);
            assertEquals(replaced ? 1 : 0, next.entryCount());
            assertWholeAndRotates(vault, faults, replaced ? next : owner);
          }
        });
  }

  @ParameterizedTest
  @EnumSource
  void rotationLosesNothingAndCanBeFinished(InjectedFault kind) {
    atEachCall(
        kind,
        () ->
            inFilledVault(
                (vault, faults) -> {
                  if (attempt(faults, vault.keys()::rotate) == RunResult.DONE) {
                    assertEquals(2, vault.keys().epoch());
                    assertFalse(vault.keys().rotationUnfinished());
                  }
                }));
  }

  @ParameterizedTest
  @EnumSource
  void copyToAFailingDestinationIsWholeOrDoesNotOpen(InjectedFault kind) {
    atEachCall(
        kind,
        () ->
            inFilledVault(
                (vault, faults) -> {
                  FaultyBackend destination = FaultyBackend.over(newBackend());
                  copy(vault, destination, destination);
                }));
  }

  /** A copy only reads its source, so no answer from there can leave an outcome unknown. */
  @ParameterizedTest
  @EnumSource(names = {"REFUSED", "ANSWER_LOST"})
  void copyFromAFailingSourceIsWholeOrDoesNotOpen(InjectedFault kind) {
    atEachCall(kind, () -> inFilledVault((vault, faults) -> copy(vault, Backend.memory(), faults)));
  }

  private void copy(Vault vault, Backend destination, FaultyBackend faults) {
    RunResult outcome = attempt(faults, () -> vault.maintenance().copyTo(destination));
    try {
      Vault.open(destination, owner).close();
      assertNotEquals(RunResult.FAILED, outcome);
    } catch (NoVaultException | DamagedException unfinished) {
      assertNotEquals(RunResult.DONE, outcome);
      vault.maintenance().copyTo(destination);
    }
    assertWhole(destination, owner);
  }

  private void inFilledVault(BiConsumer<Vault, FaultyBackend> trial) {
    FaultyBackend faults = FaultyBackend.over(newBackend());
    try (Vault vault = fill(Vault.create(faults, owner))) {
      trial.accept(vault, faults);
      assertWholeAndRotates(vault, faults, owner);
    }
  }

  private static Vault fill(Vault vault) {
    TextItems.put(vault.namespace("main"), TextItems.numbered(FILLER));
    TextItems.put(vault.bucket("main"), TextItems.numbered(3));
    return vault;
  }

  /** The object that met the fault must still work, too. */
  private static void assertWholeAndRotates(Vault vault, Backend backend, KeySource key) {
    assertWhole(backend, key);
    vault.keys().rotate();
    assertFalse(vault.keys().rotationUnfinished());
    assertWhole(backend, key);
  }

  private static void assertWhole(Backend backend, KeySource key) {
    try (Vault vault = Vault.open(backend, key)) {
      assertEquals(TextItems.numbered(FILLER), TextItems.in(vault.namespace("main")));
      assertEquals(TextItems.numbered(3), TextItems.in(vault.bucket("main")));
    }
  }

  private static boolean opens(Backend backend, KeySource key) {
    try {
      Vault.open(backend, key).close();
      return true;
    } catch (WrongSecretException e) {
      return false;
    }
  }
}
