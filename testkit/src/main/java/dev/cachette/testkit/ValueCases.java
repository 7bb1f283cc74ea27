package dev.cachette.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Codec;
import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.TypeRef;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.testkit.support.Await;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Storing, listing and removing values, and what the backend gets to see of them. */
abstract class ValueCases extends StorageCases {
  record Profile(String name, List<Integer> scores, Instant seen, Optional<LocalDate> born) {}

  ValueCases(Supplier<Backend> backends) {
    super(backends);
  }

  @Test
  void valueIsThereFromSetUntilRemove() {
    assertEquals(Optional.empty(), storage.get(TOKEN));
    storage.set(TOKEN, "one");
    assertEquals(Optional.of("one"), storage.get(TOKEN));
    storage.set(TOKEN, "");
    assertEquals(Optional.of(""), storage.get(TOKEN));
    assertEquals(Optional.of(""), elsewhere().get(TOKEN));
    assertTrue(storage.contains(TOKEN));
    assertTrue(storage.remove(TOKEN));
    assertFalse(storage.remove(TOKEN));
    assertFalse(storage.contains(TOKEN));
    assertEquals(List.of(), recordIds());
  }

  @Test
  void everyKindOfValueSurvivesReopening() {
    Item<byte[]> bytes = Item.of("bytes", byte[].class);
    Item<Map<String, List<Profile>>> teams =
        Item.of("teams", new TypeRef<Map<String, List<Profile>>>() {});
    Item<UUID> custom =
        Item.of(
            "custom",
            Codec.of(
                id -> id.toString().getBytes(UTF_8),
                stored -> UUID.fromString(new String(stored, UTF_8))));
    Map<String, List<Profile>> value =
        Map.of(
            "a",
            List.of(
                new Profile(
                    "Zoë",
                    List.of(1, 2),
                    clock.instant().plusNanos(7),
                    Optional.of(LocalDate.of(2000, 2, 29)))));
    String text = "\0 \r\n 🔑 \ufffd e\u0301";
    storage.transact(
        tx -> {
          tx.set(bytes, new byte[] {0, -1, 10});
          tx.set(teams, value);
          tx.set(custom, new UUID(1, 2));
          tx.set(TOKEN, text);
        });
    vault.close();
    Snapshot all = elsewhere().getAll();
    assertArrayEquals(new byte[] {0, -1, 10}, all.get(bytes).orElseThrow());
    assertEquals(Optional.of(value), all.get(teams));
    assertEquals(Optional.of(new UUID(1, 2)), all.get(custom));
    assertEquals(Optional.of(text), all.get(TOKEN));
  }

  @Test
  void callersMayWipeOrChangeWhatTheyPassAndGet() {
    Item<char[]> chars = Item.of("token", char[].class);
    Item<byte[]> bytes = Item.of("token", byte[].class);
    Item<List<Integer>> list =
        Item.of("list", new TypeRef<List<Integer>>() {}).withDefault(List.of(1));
    char[] secret = {'p', 'é'};
    storage.set(chars, secret);
    Arrays.fill(secret, '\0');
    Arrays.fill(storage.get(chars).orElseThrow(), '\0');
    Arrays.fill(storage.get(bytes).orElseThrow(), (byte) 0);
    storage.get(list).orElseThrow().clear();
    assertEquals(Optional.of("pé"), storage.get(TOKEN));
    assertEquals(Optional.of(List.of(1)), storage.get(list));
  }

  @Test
  void defaultIsReadButNotStored() {
    Item<Integer> count = COUNT.withDefault(5);
    assertEquals(Optional.of(5), storage.get(count));
    assertFalse(storage.contains(count));
    assertEquals(Set.of(), storage.names());
    assertEquals(6, storage.update(count, n -> n.orElseThrow() + 1));
  }

  @Test
  void namesAreExact() {
    Set<String> names =
        Set.of(
            "a",
            "A",
            "a ",
            "a/b",
            "a\0",
            "é",
            "e\u0301",
            "'; DROP TABLE records; --",
            "n".repeat(1024));
    storage.transact(tx -> names.forEach(name -> tx.set(Item.of(name, String.class), name)));
    storageIn(vault, "mai").set(Item.of("na", String.class), "not main's a");
    assertEquals(names, storage.names());
    names.forEach(
        name -> assertEquals(Optional.of(name), storage.get(Item.of(name, String.class))));
  }

  @Test
  void clearEmptiesItsOwnScopeOnly() {
    Storage twin = bucket() ? vault.namespace("main") : vault.bucket("main");
    Storage neighbour = storageIn(vault, "main2");
    List.of(storage, twin, neighbour).forEach(each -> each.set(TOKEN, "kept"));
    storage.transact(
        tx -> IntStream.range(0, 520).forEach(i -> tx.set(Item.of("n" + i, Integer.class), i)));
    assertEquals(521, storage.names().size());
    assertEquals(Set.of("main", "main2"), bucket() ? vault.buckets() : vault.namespaces());
    storage.clear();
    assertEquals(Optional.empty(), storage.get(TOKEN));
    assertEquals(2, recordIds().size());
    assertEquals(Optional.of("kept"), twin.get(TOKEN));
    assertEquals(Optional.of("kept"), neighbour.get(TOKEN));
    assertEquals(Set.of("main2"), bucket() ? vault.buckets() : vault.namespaces());
    assertEquals(Set.of("main"), bucket() ? vault.namespaces() : vault.buckets());
  }

  @Test
  void retainOnlyRemovesTheRest() {
    storage.set(TOKEN, "a");
    storage.set(OTHER, "b");
    storage.retainOnly(List.of(TOKEN, COUNT));
    assertEquals(Set.of("token"), storage.names());
  }

  @Test
  void backendSeesNoNameOrValueAndCannotCountABucket() {
    Storage hidden = storageIn(vault, "marker-scope");
    hidden.set(Item.of("marker-name", String.class), "marker-value");
    hidden.set(OTHER, "x");
    assertEquals(bucket() ? 1 : 2, recordIds().size());
    for (StoredRecord record : faults.records()) {
      assertFalse(
          (new String(record.bytes(), ISO_8859_1) + new String(record.id().bytes(), ISO_8859_1))
              .contains("marker"));
    }
  }

  @Test
  void valuesOfNearSizesLookAlike() {
    storageIn(vault, "a").set(TOKEN, "");
    storageIn(vault, "b").set(TOKEN, "x".repeat(40));
    assertEquals(
        1,
        faults.records().stream().skip(1).map(record -> record.bytes().length).distinct().count());
  }

  @Test
  void valuePastTheLimitIsRefusedAndTheOldOneStays() {
    storage.set(TOKEN, "old");
    assertThrows(LimitExceededException.class, () -> storage.set(TOKEN, "é".repeat((8 << 20) + 1)));
    assertThrows(InvalidValueException.class, () -> storage.set(TOKEN, "half \ud800"));
    assertEquals(Optional.of("old"), storage.get(TOKEN));
  }

  @Test
  void damagedRecordIsReportedAndKeptUntilRemovedOnPurpose() {
    storage.set(TOKEN, "a");
    RecordId id = recordIds().get(0);
    faults.damage(id);
    assertThrows(DamagedException.class, () -> storage.get(TOKEN));
    assertThrows(DamagedException.class, () -> storage.set(TOKEN, "b"));
    assertThrows(DamagedException.class, () -> storage.update(TOKEN, old -> "b"));
    assertEquals(List.of(id), vault.maintenance().verify().damaged());
    if (bucket()) {
      assertThrows(DamagedException.class, () -> storage.remove(TOKEN));
      assertThrows(DamagedException.class, storage::names);
    } else {
      storage.set(OTHER, "sound");
      storage.retainOnly(List.of(OTHER));
      assertEquals(Set.of("other"), storage.names());
      assertInstanceOf(DamagedException.class, Await.next(failures));
      assertEquals(List.of(id), storage.getAll().damaged());
      assertEquals(Optional.of("sound"), storage.getAll().get(OTHER));
    }
    storage.clear();
    assertEquals(List.of(), recordIds());
  }

  @Test
  void damagedItemOfANamespaceCanBeRemovedOrReplacedByName() {
    Storage namespace = vault.namespace("damaged");
    List.of(TOKEN, OTHER).forEach(item -> namespace.set(item, "a"));
    recordIds().forEach(faults::damage);
    assertTrue(namespace.remove(TOKEN));
    namespace.transact(
        items -> {
          items.remove(OTHER);
          items.set(OTHER, "b");
        });
    assertEquals(1, recordIds().size());
    assertEquals(Optional.of("b"), namespace.get(OTHER));
  }

  @Test
  void recordMovedToAnotherIdIsDamaged() {
    storage.set(TOKEN, "a");
    StoredRecord source = faults.records().get(1);
    Storage victim = storageIn(vault, "victim");
    victim.set(TOKEN, "b");
    faults.tamper(
        recordIds().stream().filter(id -> !id.equals(source.id())).findFirst().orElseThrow(),
        old -> source.bytes());
    assertThrows(DamagedException.class, () -> victim.get(TOKEN));
  }

  @Test
  void failedReadIsNeverAbsence() {
    faults.goDown();
    assertThrows(BackendUnavailableException.class, () -> storage.get(TOKEN.withDefault("x")));
    assertThrows(BackendUnavailableException.class, storage::names);
    faults.heal();
    faults.delete(RecordId.FIRST);
    assertThrows(DamagedException.class, () -> storage.get(TOKEN));
    assertThrows(DamagedException.class, storage::names);
    assertThrows(DamagedException.class, () -> storage.set(TOKEN, "x"));
    assertEquals(List.of(), faults.records());
  }

  @Test
  void closedVaultRefusesUse() {
    storage.set(TOKEN, "a");
    assertTrue(storage.contains(TOKEN));
    vault.close();
    for (Executable use :
        List.<Executable>of(
            () -> storage.get(TOKEN),
            () -> storage.set(TOKEN, "b"),
            storage::names,
            storage::clear,
            () -> storage.watch(change -> {}),
            vault::namespaces,
            vault.keys()::slots)) {
      assertThrows(IllegalStateException.class, use);
    }
  }
}
