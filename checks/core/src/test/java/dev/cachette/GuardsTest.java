package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.context.VaultContext;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.internals.VaultInternals;
import dev.cachette.leader.Election;
import dev.cachette.lock.Locker;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.scope.StoredScope;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.mockito.Mockito;

/** Refusals and clean-ups that no ordinary use reaches. */
class GuardsTest extends MemoryVaultCases {
  private final FakeKeystore keystore = new FakeKeystore();

  @Test
  void sessionThatDoesNotEqualItselfStaysOpen() {
    Backend traced =
        timeout -> {
          Backend.Session session = backend.connect(timeout);
          return (Backend.Session)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(),
                  new Class<?>[] {Backend.Session.class},
                  (proxy, method, arguments) -> method.invoke(session, arguments));
        };
    open(builder(traced)).namespace("a").set(TOKEN, "x");
    assertEquals(Optional.of("x"), reopen().namespace("a").get(TOKEN));
  }

  @Test
  void readOnlyVaultChangesNoKeyAndNoRecord() {
    Vault writer = reopen();
    String slot = writer.keys().add(RecoveryKey.generate()).id();
    writer.namespace("a").set(TOKEN, "x");
    faults.damage(recordIds().get(0));
    List<UUID> versions = faults.records().stream().map(StoredRecord::version).toList();
    Vault vault = open(builder(backend).readOnly());
    for (Executable write :
        List.<Executable>of(
            () -> vault.keys().add(keystore),
            () -> vault.keys().replace(slot, keystore),
            () -> vault.keys().remove(slot),
            vault.keys()::rotate,
            vault.maintenance()::purge,
            () -> vault.maintenance().removeDamaged(recordIds().get(0)),
            vault.namespace("empty")::clear,
            vault.bucket("empty")::clear,
            () -> Locker.of(vault).acquire("a", Duration.ZERO),
            Election.builder(vault, "a")::join,
            Refresher.of(writer.namespace("b").readOnly(), TOKEN, previous -> Loaded.none())
                ::get)) {
      assertThrows(ReadOnlyException.class, write);
    }
    assertEquals(versions, faults.records().stream().map(StoredRecord::version).toList());
  }

  @Test
  void unknownWriteFlagStopsEveryWrite() throws IOException {
    JsonNode vector =
        new ObjectMapper()
            .readTree(new File("../../docs/vectors/headers.json")).findParents("name").stream()
                .filter(found -> found.get("name").asText().equals("an unknown write flag"))
                .findFirst()
                .orElseThrow();
    reopen().close();
    faults.tamper(RecordId.FIRST, old -> HexFormat.of().parseHex(vector.get("header").asText()));
    KeySource source = Mockito.mock(KeySource.class);
    Mockito.when(source.kind()).thenReturn("recovery");
    Mockito.when(source.recover(Mockito.any(), Mockito.any()))
        .thenReturn(HexFormat.of().parseHex(vector.get("secret").asText()));
    try (Vault vault = Vault.open(backend, source)) {
      assertEquals(
          Optional.empty(), vault.namespace("a").transactAndGet(items -> items.get(TOKEN)));
      assertThrows(NewerFormatException.class, () -> vault.namespace("a").set(TOKEN, "x"));
    }
  }

  @Test
  void damagedManagedValueDoesNotLetTheUsersShowThrough() {
    Vault vault = reopen();
    vault.namespace("policy").set(TOKEN, "theirs");
    RecordId id = recordIds().get(0);
    faults.damage(id);
    List.of(TOKEN, OTHER).forEach(item -> vault.namespace("user").set(item, "mine"));
    Snapshot all = vault.namespace("user").withManaged(vault.namespace("policy")).getAll();
    assertEquals(Set.of("other"), all.names());
    assertEquals(List.of(id), all.damaged());
  }

  @Test
  void copyThatIsRunAgainKeepsNothingThatWasRemovedMeanwhile() {
    Vault vault = reopen();
    vault.namespace("a").set(TOKEN, "x");
    Backend destination = Backend.memory();
    assertThrows(
        ArithmeticException.class,
        () ->
            vault
                .maintenance()
                .withProgress(
                    done -> {
                      throw new ArithmeticException();
                    })
                .copyTo(destination));
    String refusal =
        assertThrows(DamagedException.class, () -> open(builder(destination))).getMessage();
    assertTrue(refusal.contains("Run the copy again"), refusal);
    vault.namespace("a").remove(TOKEN);
    vault.maintenance().copyTo(destination);
    assertEquals(0, open(builder(destination)).maintenance().countRecords());
  }

  @Test
  void keystoreEntryIsKeptWhenTheVaultClosesJustAfterItsSlotIsStored() {
    Vault vault = open(builder(faults));
    faults.afterNext(FaultyBackend.Call.COMMIT, vault::close);
    assertThrows(IllegalStateException.class, () -> vault.keys().add(keystore));
    assertEquals(1, keystore.entryCount());
    Vault.open(backend, keystore).close();
  }

  @Test
  void keystoreEntryIsDiscardedOnlyWhenItsSlotSurelyIsNotThere() {
    faults.beforeNext(FaultyBackend.Call.COMMIT, () -> reopen().close());
    assertThrows(VaultExistsException.class, () -> Vault.create(faults, keystore));
    assertEquals(0, keystore.entryCount());
    Keys keys = open(builder(faults)).keys();
    faults.beforeNext(
        FaultyBackend.Call.COMMIT,
        () -> {
          throw new BackendUnavailableException("Down.");
        });
    assertThrows(BackendUnavailableException.class, () -> keys.add(keystore));
    assertEquals(0, keystore.entryCount());
    faults.afterNext(
        FaultyBackend.Call.COMMIT,
        () -> {
          faults.goDown();
          throw new OutcomeUnknownException("Lost.");
        });
    assertThrows(OutcomeUnknownException.class, () -> keys.add(keystore));
    faults.heal();
    assertEquals(1, keystore.entryCount());
    String slot = keys.slots().get(1).id();
    assertThrows(InvalidValueException.class, () -> keys.removeAndDiscard(slot, key));
    keys.removeAndDiscard(slot, keystore);
    assertEquals(0, keystore.entryCount());
  }

  @Test
  void listingScopesReportsDamageAndGoesOn() {
    Vault vault = reopen();
    List.of(TOKEN, OTHER).forEach(item -> vault.namespace("a").set(item, "x"));
    faults.damage(recordIds().get(0));
    assertEquals(Set.of("a"), vault.namespaces());
    assertInstanceOf(DamagedException.class, failures.poll());
  }

  @Test
  void leaseOrTaskOfALaterVersionIsRefused() {
    Vault vault = reopen();
    VaultContext context = VaultInternals.context(vault);
    for (ScopeLayout layout :
        List.of(ScopeLayout.reserved("lock", ""), ScopeLayout.reserved("tasks", "jobs"))) {
      context
          .scope(layout)
          .edit(
              HOUR,
              draft ->
                  draft.put(
                      "a", new EncodedValue(EncodedValue.BYTES, 2, new byte[0]), Entry.NEVER));
    }
    assertThrows(NewerFormatException.class, () -> Locker.of(vault).acquire("a", Duration.ZERO));
    Election.builder(vault, "jobs").join();
    assertInstanceOf(NewerFormatException.class, Await.next(failures));
  }

  @Test
  void leaseThatKeepsBeingRenewedIsNeverTakenOver() {
    VaultContext context = VaultInternals.context(reopen());
    Locker rival = Locker.of(reopen());
    StoredScope locks = context.scope(ScopeLayout.reserved("lock", ""));
    byte[] claim = ByteBuffer.allocate(45).putLong(16, 200).array();
    // The test renews before each try, so however slowly it runs the rival never sees one write
    // twice.
    for (long start = System.nanoTime(); System.nanoTime() - start < 600_000_000; ) {
      locks.edit(
          HOUR,
          draft ->
              draft.put("a", new EncodedValue(EncodedValue.BYTES, 1, claim.clone()), Entry.NEVER));
      assertEquals(Optional.empty(), rival.acquire("a", Duration.ZERO));
    }
    assertTrue(rival.acquire("a", Await.PATIENCE).isPresent());
  }
}
