package dev.cachette.sync;

import static dev.cachette.sync.Device.conflicts;
import static dev.cachette.sync.Device.contents;
import static dev.cachette.sync.Device.edit;
import static dev.cachette.sync.Device.item;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Change;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.refresh.Refreshers;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SyncTest {
  private final FaultyBackend remote = FaultyBackend.over(Backend.memory());
  private final Device laptop = new Device(remote);
  private final Device phone = new Device(remote);

  @AfterEach
  void close() {
    laptop.close();
    phone.close();
  }

  private void syncAll() {
    List.of(laptop, phone, laptop).forEach(device -> device.sync.now());
  }

  private void assertBoth(Function<Device, Storage> storage, String expected) {
    for (Device device : List.of(laptop, phone)) {
      assertEquals(
          expected, contents(storage.apply(device)) + " " + conflicts(storage.apply(device)));
      assertEquals(0, device.sync.status().pending());
    }
  }

  private void share(String... edits) {
    edit(laptop.bucket, edits);
    edit(laptop.items, edits);
    syncAll();
  }

  @Test
  void laterSyncLandsOnTopAndTheLoserCanBeRestoredOrDismissed() {
    share("a=0", "b=0", "gone=0");
    edit(laptop.bucket, "a=1", "b=1", "gone");
    edit(phone.bucket, "a=2", "b=2");
    syncAll();
    assertBoth(device -> device.bucket, "{a=2, b=2} [a=1, b=1]");
    for (Conflict conflict : phone.sync.conflicts()) {
      assertTrue(conflict.name().equals("a") ? conflict.restore() : conflict.dismiss());
      assertFalse(conflict.restore());
    }
    syncAll();
    assertBoth(device -> device.bucket, "{a=1, b=2} []");
  }

  @Test
  void changeThatMeetsARemovalIsSetAsideWholeAndLaterEditsGoOn() {
    share("a=0", "b=0");
    edit(laptop.bucket, "a");
    edit(phone.bucket, "a=1", "b=1", "c=1");
    syncAll();
    assertBoth(device -> device.bucket, "{b=0} [a=1, b=1, c=1]");
    edit(laptop.bucket, "b=2");
    edit(phone.bucket, "a=3");
    syncAll();
    assertBoth(device -> device.bucket, "{a=3, b=2} [a=1, b=1, c=1]");
  }

  @Test
  void removalBeatsAnOlderEditEvenIfTheItemIsBack() {
    share("a=0");
    edit(phone.items, "a=stale");
    edit(laptop.items, "a");
    laptop.sync.now();
    edit(laptop.items, "a=new");
    syncAll();
    assertBoth(device -> device.items, "{a=new} [a=stale]");
  }

  @Test
  void deviceThatJoinsWithDefaultsTakesWhatIsThere() {
    edit(laptop.bucket, "theme=dark", "size=9");
    edit(phone.bucket, "theme=light", "size=9");
    edit(phone.vault.namespace("private"), "a=1");
    syncAll();
    assertBoth(device -> device.bucket, "{size=9, theme=dark} [theme=light]");
    assertEquals(Set.of(), laptop.vault.namespaces());
  }

  @Test
  void mergeFunctionJoinsEditsOrLeavesAConflict() {
    laptop.items.set(Device.TAGS, Set.of("a"));
    phone.items.set(Device.TAGS, Set.of("b"));
    syncAll();
    assertEquals(Optional.of(Set.of("a", "b")), laptop.items.get(Device.TAGS));
    edit(laptop.items, "tags=not a set");
    phone.items.set(Device.TAGS, Set.of("c"));
    syncAll();
    assertBoth(device -> device.items, "{tags=[\"c\"]} [tags=not a set]");
  }

  @Test
  void expiryIsNoRemovalAndAnOldValueIsDroppedInTheEnd() {
    laptop.items.set(item("a"), "x".repeat(5000), Duration.ofHours(1));
    syncAll();
    laptop.clock.advance(Duration.ofDays(1));
    laptop.vault.maintenance().purge();
    laptop.sync.compareAll();
    phone.sync.now();
    assertEquals(Optional.of(Duration.ofHours(1)), phone.items.timeLeft(item("a")));
    laptop.clock.advance(Duration.ofDays(30));
    laptop.restart();
    laptop.sync.now();
    assertTrue(remote.records().stream().allMatch(record -> record.bytes().length < 5000));
    assertEquals(0, laptop.sync.status().pending());
  }

  @Test
  void olderVersionOfAnItemArrivesOverANewerOne() {
    phone.items.set(item("a").migrateTo(Integer.class, Integer::valueOf), 2);
    laptop.sync.now();
    phone.sync.now();
    laptop.sync.now();
    edit(laptop.items, "a");
    edit(laptop.items, "a=1");
    syncAll();
    assertBoth(device -> device.items, "{a=1} []");
  }

  @Test
  void backgroundRoundsFireWatchersAndAHungRemoteDelaysNoCall() {
    share("a=0", "b=0");
    BlockingQueue<Change<StoredValue>> changes = new LinkedBlockingQueue<>();
    BlockingQueue<Conflict> conflicts = new LinkedBlockingQueue<>();
    AtomicReference<SyncStatus> status = new AtomicReference<>(phone.sync.status());
    phone.bucket.watch(changes::add);
    laptop.builder().start();
    Sync sync = phone.builder().onConflict(conflicts::add).onStatus(status::set).start();
    edit(laptop.bucket, "a=1", "b");
    assertEquals(
        List.of(false, false), List.of(Await.next(changes).local(), Await.next(changes).local()));
    phone.network.goDown();
    Await.until("it is offline", () -> status.get().failure().isPresent());
    edit(phone.bucket, "a=2");
    edit(laptop.bucket, "a=3");
    Await.until("one is pending", () -> status.get().pending() == 1);
    laptop.sync.now();
    phone.network.heal();
    assertEquals("3", Await.next(conflicts).value(item("a")));
    phone.network.delay(Duration.ofDays(1));
    edit(phone.bucket, "a=4");
    assertEquals("{a=4}", contents(phone.bucket).toString());
    assertEquals(1, sync.status().pending());
    sync.close();
    assertEquals(List.of(), phone.failures);
  }

  @Test
  void idleRoundIsOneReadForEachStorageAndAnEditCostsTheSameAmongMany() {
    share("a=0");
    List<Long> costs = new ArrayList<>();
    for (int more : List.of(10, 2000)) {
      edit(
          laptop.items,
          IntStream.range(0, more).mapToObj(n -> n + "=" + more).toArray(String[]::new));
      syncAll();
      // A record that was written lately is not read before it is written again.
      edit(laptop.items, "a=warm");
      syncAll();
      long before = laptop.network.calls();
      laptop.sync.now();
      assertEquals(2, laptop.network.calls() - before);
      before =
          laptop.network.calls() + phone.network.calls() + laptop.disk.calls() + phone.disk.calls();
      edit(laptop.items, "a=" + more);
      syncAll();
      costs.add(
          laptop.network.calls()
              + phone.network.calls()
              + laptop.disk.calls()
              + phone.disk.calls()
              - before);
    }
    assertEquals(costs.get(0), costs.get(1));
  }

  @Test
  void damageToAnyOneRecordRemovesNothingAndIsRepaired() {
    share("a=0", "b=0");
    edit(laptop.items, "a=1");
    edit(phone.items, "a=2");
    syncAll();
    List<FaultyBackend> places = List.of(remote, laptop.disk, phone.disk);
    List<List<StoredRecord>> backups = places.stream().map(FaultyBackend::records).toList();
    int stops = 0;
    for (int place = 0; place < 2; place++) {
      for (StoredRecord record : backups.get(place).subList(1, backups.get(place).size())) {
        for (int each = 0; each < 3; each++) {
          Device.restore(places.get(each), backups.get(each));
        }
        places.get(place).damage(record.id());
        laptop.restart();
        phone.restart();
        edit(phone.items, "c=1");
        phone.sync.now();
        stops += laptop.sync.acceptRemote().stopped().size();
        assertEquals(Optional.of("1"), laptop.items.get(item("c")));
        phone.sync.now();
        assertEquals("{a=2, b=0, c=1}", contents(phone.items).toString());
        assertEquals(Map.of(), laptop.sync.repair().stopped());
        syncAll();
        assertBoth(device -> device.items, "{a=2, b=0, c=1} [a=1]");
        assertBoth(device -> device.bucket, "{a=0, b=0} []");
      }
    }
    assertEquals(10, stops);
  }

  @Test
  void unitThatIsTooLargeStopsOnlyItself() {
    edit(laptop.items, "large=" + "x".repeat((15 << 20) + 1), "small=1");
    assertInstanceOf(
        LimitExceededException.class, laptop.sync.now().stopped().get("namespace/logins/large"));
    phone.sync.now();
    assertEquals(Set.of("small"), phone.items.names());
    edit(laptop.items, "large=1");
    syncAll();
    assertBoth(device -> device.items, "{large=1, small=1} []");
  }

  @Test
  void failoverThatUndoesARevocationWaitsToBeAccepted() {
    RecoveryKey lost = RecoveryKey.generate();
    share("a=0");
    try (Vault admin = Vault.open(remote, Device.KEY);
        Sync thief =
            Sync.builder(phone.vault, () -> Vault.open(remote, lost))
                .include(phone.items)
                .manual()
                .start()) {
      String slot = admin.keys().add(lost).id();
      thief.now();
      List<StoredRecord> backup = remote.records();
      admin.keys().remove(slot);
      edit(laptop.items, "a=1");
      laptop.sync.now();
      assertThrows(SlotRevokedException.class, thief::now);
      assertThrows(WrongSecretException.class, thief::now);
      assertEquals("{a=0}", contents(phone.items).toString());
      Device.restore(remote, backup);
      edit(laptop.items, "b=2");
      assertThrows(DamagedException.class, laptop.sync::now);
      assertThrows(DamagedException.class, laptop.sync::now);
      assertTrue(laptop.sync.status().awaitsAcceptance());
      assertEquals(backup.size(), remote.records().size());
    }
    laptop.sync.acceptRemote();
    phone.sync.now();
    assertBoth(device -> device.items, "{a=1, b=2} []");
  }

  @Test
  void syncedStorageCannotBeRefreshed() {
    assertThrows(
        IllegalStateException.class,
        () -> Refreshers.of(laptop.items, String.class, (name, previous) -> Loaded.none()));
    laptop.sync.close();
    try (Refresher<String> tokens =
        Refresher.of(laptop.items, item("token"), previous -> Loaded.none())) {
      assertThrows(IllegalStateException.class, laptop.builder()::start);
    }
    assertTrue(laptop.builder().manual().start().now().lastSuccess().isPresent());
  }
}
