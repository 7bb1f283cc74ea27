package dev.cachette.proofs;

import static dev.cachette.scenarios.BackendSteps.fails;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Slot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.keyring.SlotEntry;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a holder whose slot is removed can still do, and what shuts them out. */
class FormerHolderTest {
  private static final Item<String> TOKEN = TextItems.item("token");

  private final FaultyBackend backend = FaultyBackend.over(Backend.memory());
  private final RecoveryKey owner = RecoveryKey.generate();
  private final RecoveryKey former = RecoveryKey.generate();
  private final Vault vault = Vault.create(backend, owner, former);
  private final String formersSlot = vault.keys().slots().get(1).id();

  @AfterEach
  void close() {
    vault.close();
  }

  /** Returns a backend that has the present header, as its holder could have saved it. */
  private Backend savedHeader() {
    return PlantedBackends.header(backend.records().get(0).bytes());
  }

  private static void copyRecords(Backend from, Backend to) {
    FaultyBackend.over(from).records().stream()
        .skip(1)
        .forEach(record -> PlantedBackends.put(to, record.id(), record.bytes()));
  }

  @Test
  void removedSecretOpensAndForgesUntilResealingHasFinishedWhichOneDamagedRecordHoldsUp() {
    Storage storage = vault.namespace("auth");
    storage.set(TOKEN, "true");
    Backend theirs = savedHeader();
    try (Vault hostile = Vault.open(theirs, former)) {
      backend.afterNext(FaultyBackend.Call.COMMIT, () -> backend.failAfter(0));
      assertThrows(BackendUnavailableException.class, () -> vault.keys().remove(formersSlot));
      assertThrows(WrongSecretException.class, () -> Vault.open(backend, former));
      copyRecords(backend, theirs);
      assertEquals(Optional.of("true"), hostile.namespace("auth").get(TOKEN));

      PlantedBackends.put(backend, RecordId.LAST, new byte[1]);
      fails(DamagedException.class, "removed secret", vault.keys()::rotate);
      assertTrue(vault.keys().rotationUnfinished());
      hostile.namespace("auth").set(TOKEN, "forged");
      copyRecords(theirs, backend);
      assertEquals(Optional.of("forged"), storage.get(TOKEN));

      assertTrue(vault.maintenance().removeDamaged(RecordId.LAST));
      vault.keys().rotate();
      assertEquals(Optional.of("forged"), storage.get(TOKEN));
      hostile.namespace("auth").set(TOKEN, "too late");
      copyRecords(theirs, backend);
      assertThrows(DamagedException.class, () -> storage.get(TOKEN));
    }
  }

  @Test
  void replacingAllSlotsIsOneCommitThatOnlyTheNewSecretsSurvive() {
    TextItems.put(vault.namespace("auth"), TextItems.numbered(3));
    FakeKeystore keystore = new FakeKeystore();
    RecoveryKey next = RecoveryKey.generate();
    try (Vault other = Vault.open(backend, former)) {
      backend.afterNext(
          FaultyBackend.Call.COMMIT,
          () ->
              assertEquals(
                  List.of(keystore.kind(), "recovery"),
                  Keyring.peek(backend.records().get(0).bytes()).slots().stream()
                      .map(SlotEntry::kind)
                      .toList()));
      List<Slot> slots = vault.keys().replaceAll(keystore, next);
      assertEquals(slots, vault.keys().slots());
      assertEquals(Optional.of(slots.get(0)), vault.keys().openedBy());
      assertFalse(vault.keys().rotationUnfinished());
      assertThrows(SlotRevokedException.class, () -> other.namespace("auth").set(TOKEN, "no"));
    }
    assertThrows(WrongSecretException.class, () -> Vault.open(backend, owner, former));
    try (Vault reopened = Vault.open(backend, next)) {
      reopened.keys().rotate();
    }
    assertEquals(TextItems.numbered(3), TextItems.in(vault.namespace("auth")));
  }

  @Test
  void sourceThatFailsLeavesTheOldSlotsAndNoStrayEntry() {
    FakeKeystore working = new FakeKeystore();
    FakeKeystore down = new FakeKeystore();
    down.goDown();
    List<Slot> before = vault.keys().slots();
    assertThrows(KeystoreUnavailableException.class, () -> vault.keys().replaceAll(working, down));
    assertEquals(before, vault.keys().slots());
    assertEquals(0, working.entryCount());
  }
}
