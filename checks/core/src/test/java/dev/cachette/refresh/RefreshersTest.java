package dev.cachette.refresh;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.error.InvalidValueException;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefreshersTest extends MemoryVaultCases {
  private final BlockingQueue<String> loads = new LinkedBlockingQueue<>();

  private Loaded<String> next(String name, Optional<String> previous) {
    loads.add(name);
    return Loaded.of(previous.orElse(name) + "+", HOUR);
  }

  private Storage storage() {
    return reopen().namespace("main");
  }

  private Refreshers<String> start(NamedLoader<String> loader) {
    return Refreshers.of(storage(), String.class, loader);
  }

  @Test
  void eachNameIsLoadedOnceAcrossVaultsAndThreads() {
    List<Refreshers<String>> fleet =
        List.of(start(this::next), start(this::next), start(this::next));
    Await.together(
        12,
        thread ->
            IntStream.range(0, 100)
                .forEach(
                    n -> assertEquals(Optional.of(n + "+"), fleet.get(thread % 3).get("" + n))));
    assertEquals(100, loads.size());
    assertEquals(100, recordIds().size());
  }

  @Test
  void nameAtRestIsLeftAloneAndOneThatIsReadNearItsEndIsRenewed() {
    Refreshers<String> tokens = start(this::next);
    tokens.set("idle", "a", HOUR);
    tokens.set("read", "b", HOUR);
    clock.advance(Duration.ofMinutes(55));
    assertEquals(Optional.of("b"), tokens.get("read"));
    Await.until("it is renewed", () -> tokens.get("read").equals(Optional.of("b+")));
    assertEquals(List.of("read"), List.copyOf(loads));
    clock.advance(Duration.ofDays(400));
    reopen().maintenance().purge();
    assertEquals(Optional.of("a+"), tokens.get("idle"));
  }

  @Test
  void refresherOfTheSameItemSharesItsLoads() {
    Refreshers<String> tokens = start(this::next);
    Refresher<String> single = Refresher.of(storage(), TOKEN, previous -> next("token", previous));
    single.set("old", HOUR);
    Await.together(
        8,
        thread ->
            assertEquals(
                Optional.of("old+"),
                thread % 2 == 0 ? single.refresh("old") : tokens.refresh("token", "old")));
    assertEquals(1, loads.size());
  }

  @Test
  void loadsAtOnceAreLimited() {
    AtomicInteger running = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    CountDownLatch full = new CountDownLatch(3);
    Refreshers<String> tokens =
        Refreshers.builder(
                storage(),
                String.class,
                (name, previous) -> {
                  most.accumulateAndGet(running.incrementAndGet(), Math::max);
                  full.countDown();
                  Await.open(full);
                  Await.pause(Duration.ofMillis(5));
                  running.decrementAndGet();
                  return next(name, previous);
                })
            .maxLoads(3)
            .start();
    Await.together(30, thread -> assertEquals(Optional.of(thread + "+"), tokens.get("" + thread)));
    assertEquals(3, most.get());
  }

  @Test
  void slowLoaderHoldsUpNoOtherNameAndSignOutWinsOverIt() {
    CountDownLatch end = new CountDownLatch(1);
    Refreshers<String> tokens =
        start(
            (name, previous) -> {
              Loaded<String> loaded = next(name, previous);
              if (name.equals("slow")) {
                Await.open(end);
              }
              return loaded;
            });
    tokens.set("slow", "old", HOUR);
    Future<Optional<String>> slow = Await.inThread(() -> tokens.refresh("slow", "old"));
    assertEquals("slow", Await.next(loads));
    assertEquals(Optional.of("quick+"), tokens.get("quick"));
    assertTrue(start(this::next).remove("slow"));
    end.countDown();
    assertEquals(Optional.empty(), Await.result(slow));
    assertEquals(1, recordIds().size());
  }

  @Test
  void absenceIsRememberedUntilItsTimeIsUpOrAValueIsStored() {
    Refreshers<String> tokens =
        Refreshers.builder(
                storage(),
                String.class,
                (name, previous) -> {
                  loads.add(name);
                  return Loaded.none();
                })
            .rememberAbsenceFor(HOUR)
            .start();
    IntStream.range(0, 100).forEach(n -> assertEquals(Optional.empty(), tokens.get("token")));
    assertEquals(1, loads.size());
    assertEquals(List.of(), recordIds());
    clock.advance(HOUR);
    assertEquals(Optional.empty(), tokens.get("token"));
    assertEquals(2, loads.size());
    storage().set(TOKEN, "signed in");
    assertEquals(Optional.of("signed in"), tokens.get("token"));
  }

  @Test
  void singleRefresherAlsoStopsAskingForASignedOutItem() {
    Refresher<String> token =
        Refresher.of(
            storage(),
            TOKEN,
            previous -> {
              loads.add("token");
              return Loaded.none();
            });
    IntStream.range(0, 100).forEach(n -> assertEquals(Optional.empty(), token.get()));
    assertTrue(loads.size() < 10, loads::toString);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void failedNamesLeaveNoRecordBehind(boolean bucket) {
    Vault vault = reopen();
    Refreshers<String> tokens =
        Refreshers.of(
            bucket ? vault.bucket("main") : vault.namespace("main"),
            String.class,
            (name, previous) -> {
              throw new IOException();
            });
    IntStream.range(0, 100)
        .forEach(n -> assertThrows(RefreshFailedException.class, () -> tokens.get("" + n)));
    assertEquals(bucket ? 1 : 100, recordIds().size());
    clock.advance(Duration.ofMinutes(2));
    vault.maintenance().purge();
    assertEquals(List.of(), recordIds());
  }

  @Test
  void leaseOfAProcessThatDiedIsSweptAfterADay() {
    CountDownLatch end = new CountDownLatch(1);
    Refreshers<String> dying =
        Refreshers.of(
            open(builder(faults)).namespace("main"),
            String.class,
            (name, previous) -> {
              loads.add(name);
              Await.open(end);
              return Loaded.none();
            });
    Future<Optional<String>> result = Await.inThread(() -> dying.get("token"));
    Await.next(loads);
    faults.goDown();
    Vault survivor = reopen();
    clock.advance(Duration.ofHours(23));
    survivor.maintenance().purge();
    assertEquals(1, recordIds().size());
    clock.advance(Duration.ofHours(2));
    survivor.maintenance().purge();
    assertEquals(List.of(), recordIds());
    faults.heal();
    end.countDown();
    assertEquals(Optional.empty(), Await.result(result));
  }

  @Test
  void patternLendsItsRulesAndBadUseIsRefused() {
    Refreshers<String> tokens =
        Refreshers.builder(storage(), TOKEN.normalisedBy(String::strip), this::next).start();
    tokens.set("a", " b ", HOUR);
    assertEquals(Optional.of("b"), tokens.get("a"));
    assertThrows(InvalidValueException.class, () -> tokens.get(""));
    assertThrows(
        IllegalArgumentException.class,
        () -> Refreshers.builder(storage(), TOKEN.withDefault(""), this::next));
    assertThrows(
        IllegalArgumentException.class,
        () -> Refreshers.builder(storage(), TOKEN, this::next).maxLoads(0));
    tokens.close();
    assertThrows(IllegalStateException.class, () -> tokens.get("a"));
  }
}
