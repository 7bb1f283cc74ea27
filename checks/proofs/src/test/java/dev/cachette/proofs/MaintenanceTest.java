package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.ScopeKind;
import dev.cachette.record.ScopeLayout;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Verifying, copying and changing slots when something is already wrong. */
class MaintenanceTest {
  private static final Item<String> TOKEN = TextItems.item("token");

  private final Backend backend = Backend.memory();
  private final RecoveryKey key = RecoveryKey.generate();
  private final Vault vault = Vault.create(backend, key);

  @AfterEach
  void close() {
    vault.close();
  }

  /** Seals any bytes at an item's id, as a faulty writer that has the keys would. */
  private RecordId plant(String item, byte[] plaintext) {
    VaultContext context = VaultInternals.context(vault);
    RecordId id = context.scope(new ScopeLayout(ScopeKind.NAMESPACE, "auth")).id(item);
    PlantedBackends.put(
        backend, id, context.records().header().keyring().seal(id.bytes(), plaintext));
    return id;
  }

  private static Stream<FormatVector> plaintexts(String field, String value) {
    return FormatVector.in("plaintexts").stream()
        .filter(vector -> vector.text(field).equals(value));
  }

  private void assertReportedAndRemovable(RecordId id) {
    assertEquals(List.of(id), vault.maintenance().verify().damaged());
    assertTrue(vault.maintenance().removeDamaged(id));
    assertEquals(List.of(), vault.maintenance().verify().damaged());
  }

  @Test
  void recordThatAuthenticatesButDoesNotParseIsReportedAndRemovable() {
    Storage auth = vault.namespace("auth");
    auth.set(TextItems.item("sound"), "kept");
    List<FormatVector> malformed = plaintexts("outcome", "damaged").toList();
    assertFalse(malformed.isEmpty());
    for (FormatVector vector : malformed) {
      RecordId id = plant(TOKEN.name(), vector.bytes("plaintext"));
      assertThrows(DamagedException.class, () -> auth.get(TOKEN));
      assertEquals(List.of(id), auth.getAll().damaged());
      assertReportedAndRemovable(id);
      plant(TOKEN.name(), vector.bytes("plaintext"));
      assertThrows(DamagedException.class, () -> auth.set(TOKEN, "over it"));
      assertTrue(auth.remove(TOKEN));
      assertEquals(Map.of("sound", "kept"), TextItems.in(auth));
    }
  }

  @Test
  void recordSealedAtAnotherItemsIdIsReportedAndRemovable() {
    byte[] token =
        plaintexts("name", "a namespace item").findAny().orElseThrow().bytes("plaintext");
    assertFalse(vault.maintenance().removeDamaged(plant(TOKEN.name(), token)));
    assertReportedAndRemovable(plant("other", token));
    assertEquals(Map.of("token", "abc"), TextItems.in(vault.namespace("auth")));
  }

  @Test
  void everyReadAgreesThatARecordAtAnotherItemsIdIsDamage() {
    byte[] token =
        plaintexts("name", "a namespace item").findAny().orElseThrow().bytes("plaintext");
    RecordId id = plant("other", token);
    List<Throwable> failures = new CopyOnWriteArrayList<>();
    try (Vault reader = Vault.builder(backend).onFailure(failures::add).open(key)) {
      Storage auth = reader.namespace("auth");
      assertEquals(Optional.empty(), auth.get(TOKEN));
      assertThrows(DamagedException.class, () -> auth.get(TextItems.item("other")));
      assertEquals(List.of(id), auth.getAll().damaged());
      assertEquals(Set.of(), auth.getAll().names());
      assertEquals(Set.of(), auth.names());
      assertEquals(Set.of(), reader.namespaces());
    }
    assertEquals(2, failures.stream().filter(DamagedException.class::isInstance).count());
  }

  @Test
  void recordOfALaterKindIsNotRemovedAsDamaged() {
    byte[] later = plaintexts("name", "record kind 6").findAny().orElseThrow().bytes("plaintext");
    assertFalse(vault.maintenance().removeDamaged(plant(TOKEN.name(), later)));
    assertEquals(1, vault.maintenance().countRecords());
  }

  @Test
  void headerThatRottedUnderAnOpenVaultIsNotCopied() {
    Duration timeout = Duration.ofSeconds(30);
    try (Backend.Session session = backend.connect(timeout)) {
      StoredRecord header = session.read(RecordId.FIRST).orElseThrow();
      header.bytes()[100] ^= 1;
      assertTrue(session.commit(new Batch(List.of(), List.of(header), List.of()), timeout));
    }
    Backend destination = Backend.memory();
    assertThrows(DamagedException.class, () -> vault.maintenance().copyTo(destination));
    assertEquals(List.of(), FaultyBackend.over(destination).records());
  }

  @Test
  void slotPastTheLimitIsRefusedBeforeItsSourceIsAsked() {
    for (int slots = 1; slots < 32; slots++) {
      vault.keys().add(key);
    }
    FakeKeystore keystore = new FakeKeystore();
    assertThrows(LimitExceededException.class, () -> vault.keys().add(keystore));
    assertEquals(0, keystore.calls());
  }

  @Test
  void failedDiscardDoesNotHideThatARevocationIsIncomplete() {
    FakeKeystore keystore = new FakeKeystore();
    String slot = vault.keys().add(keystore).id();
    PlantedBackends.put(backend, RecordId.LAST, new byte[1]);
    keystore.goDown();
    DamagedException failure =
        assertThrows(DamagedException.class, () -> vault.keys().removeAndDiscard(slot, keystore));
    assertInstanceOf(KeystoreUnavailableException.class, failure.getSuppressed()[0]);
    assertTrue(vault.keys().rotationUnfinished());
  }
}
