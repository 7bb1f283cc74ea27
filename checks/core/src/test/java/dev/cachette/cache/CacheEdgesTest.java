package dev.cachette.cache;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Cache;
import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.SlotRevokedException;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.MemoryVaultCases;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the cache does whatever its backend. */
class CacheEdgesTest extends MemoryVaultCases {
  private Vault vault;
  private Storage storage;

  @BeforeEach
  void fill() {
    vault =
        open(
            builder(faults)
                .cache(CachePolicy.ofBytes(1 << 20).maxAge(HOUR).serveStaleInOutage(HOUR)));
    storage = vault.namespace("main");
    storage.set(TOKEN, "a");
    storage.get(TOKEN);
  }

  @Test
  void failingBackendIsAskedOnceASecondWhileStaleValuesAreServed() {
    faults.goDown();
    long calls = faults.calls();
    storage.get(TOKEN);
    assertInstanceOf(BackendUnavailableException.class, failures.poll());
    storage.get(TOKEN);
    clock.advance(Duration.ofMillis(999));
    storage.get(TOKEN);
    assertEquals(calls + 1, faults.calls());
    clock.advance(Duration.ofMillis(1));
    storage.get(TOKEN);
    assertEquals(calls + 2, faults.calls());
  }

  @Test
  void valueWhoseRecordProvedDamagedIsNotServedInAnOutage() {
    faults.dropNotices();
    faults.damage(recordIds().get(0));
    clock.advance(HOUR);
    assertThrows(DamagedException.class, () -> storage.get(TOKEN));
    faults.goDown();
    assertThrows(BackendUnavailableException.class, () -> storage.get(TOKEN));
  }

  @Test
  void revokedSlotIsNoLongerServedFromTheCache() {
    Vault other = reopen();
    other.keys().add(RecoveryKey.generate());
    assertEquals(Optional.empty(), storage.get(OTHER));
    other.keys().remove(other.keys().openedBy().orElseThrow().id());
    assertThrows(SlotRevokedException.class, () -> storage.get(OTHER));
  }

  @Test
  void writeToOneItemLeavesAnotherCached() {
    Cache cache = vault.cache().orElseThrow();
    // Two ids may share a counter by chance, but not five times.
    long hits = cache.hits();
    for (int n = 0; n < 5; n++) {
      storage.set(Item.of("n" + n, String.class), "b");
      storage.get(TOKEN);
    }
    assertTrue(cache.hits() > hits);
  }

  @Test
  void invalidatingEverythingVoidsALoadUnderWayAndFreesTheMemory() {
    Cache cache = vault.cache().orElseThrow();
    assertEquals(256 + 2 * "maintoken".length() + 256 + 2 * "tokena".length(), cache.bytes());
    cache.invalidateAll();
    assertEquals(0, cache.bytes());
    faults.afterNext(FaultyBackend.Call.READ, cache::invalidateAll);
    storage.get(TOKEN);
    storage.get(TOKEN);
    assertEquals(0, cache.hits());
    vault.close();
    assertEquals(0, cache.bytes());
  }
}
