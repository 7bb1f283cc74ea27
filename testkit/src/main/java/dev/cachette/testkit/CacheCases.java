package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Cache;
import dev.cachette.CachePolicy;
import dev.cachette.Change;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The cache. A call count that stays put shows a hit. */
abstract class CacheCases extends VaultCases {
  private static final CachePolicy POLICY = CachePolicy.ofBytes(1 << 20).maxAge(HOUR);

  private Storage other;

  CacheCases(Supplier<Backend> backends) {
    super(backends);
  }

  @BeforeEach
  final void createVault() {
    other = reopen().namespace("main");
  }

  /** Opens a cached vault that hears no notices from the backend, so that none disturbs a count. */
  private Vault deaf(CachePolicy policy) {
    faults.dropNotices();
    return open(builder(faults).cache(policy));
  }

  @Test
  void valuesAndAbsenceAreRememberedAndOwnWritesAreRead() {
    other.set(TOKEN, "a");
    Vault vault = deaf(POLICY);
    Storage storage = vault.namespace("main");
    storage.get(TOKEN);
    storage.get(OTHER);
    long calls = faults.calls();
    assertEquals(Optional.of("a"), storage.get(TOKEN));
    assertEquals(Optional.empty(), storage.get(OTHER));
    assertTrue(storage.contains(TOKEN));
    assertEquals(calls, faults.calls());
    assertEquals(
        List.of(3L, 2L),
        vault.cache().map(cache -> List.of(cache.hits(), cache.misses())).orElseThrow());
    storage.set(OTHER, "b");
    assertEquals(Optional.of("b"), storage.get(OTHER));
  }

  @Test
  void anotherHostsWriteInvalidatesEvenWhenItsNoticeRacesALoad() {
    other.set(TOKEN, "a");
    Storage storage = open(builder(faults).cache(POLICY)).namespace("main");
    BlockingQueue<Change<String>> told = new LinkedBlockingQueue<>();
    storage.watch(TOKEN, told::add);
    faults.afterNext(
        FaultyBackend.Call.READ,
        () -> {
          other.set(TOKEN, "b");
          Await.next(told);
        });
    assertEquals(Optional.of("a"), storage.get(TOKEN));
    assertEquals(Optional.of("b"), storage.get(TOKEN));
    other.remove(TOKEN);
    Await.until("the removal shows", () -> storage.get(TOKEN).isEmpty());
  }

  @Test
  void withoutNoticesAValueLastsUntilItsMaximumAgeOrInvalidation() {
    other.set(COUNT, 1);
    Vault vault = deaf(POLICY);
    Storage storage = vault.namespace("main");
    Cache cache = vault.cache().orElseThrow();
    int count = 1;
    for (Runnable ending :
        List.<Runnable>of(
            () -> clock.advance(HOUR),
            () -> clock.advance(HOUR.negated()),
            () -> cache.invalidate(storage, COUNT),
            cache::invalidateAll)) {
      storage.get(COUNT);
      other.set(COUNT, count + 1);
      assertEquals(Optional.of(count), storage.get(COUNT));
      ending.run();
      assertEquals(Optional.of(++count), storage.get(COUNT));
    }
  }

  @Test
  void outageIsAnErrorUnlessStaleValuesWereAskedForAndThenOnlyForAWhile() {
    other.set(TOKEN, "a");
    other.set(OTHER, "b", HOUR);
    Storage strict = open(builder(faults).cache(POLICY)).namespace("main");
    Vault vault = open(builder(faults).cache(POLICY.serveStaleInOutage(HOUR)));
    Storage lenient = vault.namespace("main");
    List.of(strict, lenient).forEach(storage -> List.of(TOKEN, OTHER).forEach(storage::get));
    faults.goDown();
    assertThrows(BackendUnavailableException.class, () -> strict.get(TOKEN));
    clock.advance(HOUR.multipliedBy(2).minusMillis(1));
    assertEquals(Optional.of("a"), lenient.get(TOKEN));
    assertEquals(1, vault.cache().orElseThrow().staleHits());
    assertInstanceOf(BackendUnavailableException.class, Await.next(failures));
    assertThrows(BackendUnavailableException.class, () -> lenient.get(OTHER));
    clock.advance(Duration.ofMillis(1));
    assertThrows(BackendUnavailableException.class, () -> lenient.get(TOKEN));
  }

  @Test
  void cacheStaysWithinItsBytes() {
    List<Item<byte[]>> items =
        IntStream.range(0, 20).mapToObj(n -> Item.of("item" + n, byte[].class)).toList();
    other.transact(tx -> items.forEach(item -> tx.set(item, new byte[10_000])));
    Vault vault = deaf(CachePolicy.ofBytes(100_000));
    items.forEach(vault.namespace("main")::get);
    long bytes = vault.cache().orElseThrow().bytes();
    assertTrue(bytes > 20_000 && bytes <= 100_000, () -> bytes + " bytes");
  }
}
