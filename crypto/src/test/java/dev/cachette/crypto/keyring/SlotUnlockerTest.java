package dev.cachette.crypto.keyring;

import static dev.cachette.crypto.Fixtures.*;
import static dev.cachette.crypto.keyring.Headers.*;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.crypto.Fixtures;
import dev.cachette.crypto.KeySource;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.WrongSecretException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SlotUnlockerTest {
  private final FakeSource store = new FakeSource("store");
  private final FakeSource token = new FakeSource("token");
  private final NewSlot laptop = enrol(store);
  private final NewSlot desktop = enrol(store);
  private final NewSlot spare = enrol(token);
  private final byte[] header = first(laptop, desktop, spare);

  private String opener(KeySource... sources) {
    return Keyring.unlock(header, List.of(sources)).slotId();
  }

  @Test
  void sourcesAreTriedInOrderAndLaterOnesAreLeftAlone() {
    store.recoveries = 0;
    assertEquals(id(spare), opener(token, store));
    assertEquals(0, store.recoveries);
    assertEquals(id(laptop), opener(store, token));
    store.entries.clear();
    assertEquals(id(spare), opener(store, token));
  }

  @Test
  void aSourceWithNoSlotOfItsKindIsNotAskedAndTheErrorNamesTheKinds() {
    FakeSource other = new FakeSource("other");
    assertFails(
        WrongSecretException.class,
        "no other slot. Unlock it with its store or token slot",
        () -> opener(other));
    assertEquals(0, other.recoveries);
    assertThrows(IllegalArgumentException.class, () -> opener());
  }

  @Test
  void theLastSourceTriedIsReportedWithTheOthersSuppressed() {
    store.entries.clear();
    token.entries.put(id(spare), filled(32, 1));
    Throwable failure =
        assertThrows(
            WrongSecretException.class, () -> opener(store, token, new FakeSource("other")));
    assertEquals(
        List.of(KeyMissingException.class),
        Stream.of(failure.getSuppressed()).map(Object::getClass).toList());
  }

  @Test
  void oneFailureThrownTwiceIsNotSuppressedInItself() {
    token.failures.put(id(spare), new KeystoreUnavailableException("Locked."));
    assertEquals(
        0,
        assertThrows(KeystoreUnavailableException.class, () -> opener(token, token))
            .getSuppressed()
            .length);
  }

  @Test
  void oneSlotsFailureDoesNotHideTheNextSlot() {
    for (RuntimeException failure :
        List.of(
            new KeyMissingException("x"),
            new WrongSecretException("x"),
            new KeystoreUnavailableException("x"),
            new LimitExceededException("x"),
            new DamagedException("x"))) {
      store.failures.put(id(laptop), failure);
      assertEquals(id(desktop), opener(store));
    }
  }

  @Test
  void amongSlotsUnavailableOutranksWrongWhichOutranksMissing() {
    List<RuntimeException> ranked =
        List.of(
            new KeyMissingException("x"),
            new WrongSecretException("x"),
            new KeystoreUnavailableException("x"));
    for (int a = 0; a < 3; a++) {
      for (int b = 0; b < 3; b++) {
        store.failures.putAll(Map.of(id(laptop), ranked.get(a), id(desktop), ranked.get(b)));
        assertSame(
            ranked.get(Math.max(a, b)), assertThrows(CachetteException.class, () -> opener(store)));
      }
    }
  }

  @Test
  void aTimeoutEndsOneSourceAndAnInterruptEndsAll() {
    store.failures.put(id(laptop), new OperationTimeoutException("x"));
    assertEquals(id(spare), opener(store, token));
    store.failures.put(id(laptop), new OperationInterruptedException("x"));
    assertThrows(OperationInterruptedException.class, () -> opener(store, token));
  }

  @Test
  void aSourceWithOneSecretIsAskedOnceForAllItsSlots() {
    FakeSource person =
        new FakeSource("store") {
          @Override
          public boolean secretPerSlot() {
            return false;
          }
        };
    person.entries.put(id(laptop), store.entries.get(id(desktop)));
    assertEquals(id(desktop), opener(person));
    assertEquals(1, person.recoveries);
  }

  @Test
  void everySecretHandedOverIsWipedWhetherItFitsOrNot() {
    store.entries.put(id(laptop), filled(32, 1));
    opener(store);
    assertEquals(6, store.handedOut.size());
    store.handedOut.forEach(Fixtures::assertWiped);
  }
}
