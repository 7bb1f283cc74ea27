package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.RecoveryKey;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.platform.commons.support.ReflectionSupport;

/** Four vaults on one backend call at random while a fifth rotates the keys. */
class ConcurrencyTest {
  private static final int CLIENTS = 4;
  private static final int CALLS = 60;
  private static final int TOTAL = 100;
  private static final Item<String> ITEM = TextItems.item("item");
  private static final List<Item<Integer>> ACCOUNTS =
      Stream.of("a", "b", "c").map(name -> Item.of(name, Integer.class).withDefault(0)).toList();

  @TempDir static Path folder;
  private final RecoveryKey key = RecoveryKey.generate();

  static Stream<Arguments> stacks() {
    return Stream.of(false, true)
        .flatMap(
            bucket ->
                Stream.concat(
                        Stream.of(Named.of("MEMORY", Backend.memory())),
                        Arrays.stream(BackendKind.values())
                            .map(
                                engine ->
                                    Named.of(engine.name(), Backend.at(engine.newAddress(folder)))))
                    .map(
                        backend ->
                            Arguments.of(
                                backend, Named.of(bucket ? "bucket" : "namespace", bucket))));
  }

  @ParameterizedTest
  @MethodSource("stacks")
  void callsOnOneItemAreLinearizable(Backend backend, boolean bucket) {
    List<History.RecordedCall> history = callOneItem(backend, bucket, CLIENTS);
    assertEquals(CLIENTS * CALLS, history.size());
    assertTrue(History.linearizable(history));
  }

  @ParameterizedTest
  @MethodSource("stacks")
  void transfersKeepTheTotalAndOverdrawNothing(Backend backend, boolean bucket) {
    assertEquals(List.of(), unbalancedViews(backend, bucket, CLIENTS));
  }

  @Test
  void backendThatDropsAcknowledgedWritesIsFoundOut() {
    assertFalse(History.linearizable(callOneItem(droppingEveryThirdPut(), false, 1)));
  }

  @Test
  void backendThatAppliesHalfABatchIsFoundOut() {
    assertNotEquals(List.of(), unbalancedViews(droppingEveryThirdPut(), false, 1));
  }

  private List<History.RecordedCall> callOneItem(Backend backend, boolean bucket, int clients) {
    AtomicLong clock = new AtomicLong();
    return race(
        backend,
        bucket,
        clients,
        storage -> {},
        (storage, random) -> History.callAtRandom(storage, ITEM, random, clock));
  }

  /** Each call is a transfer, and then a look at every account. */
  private List<List<Integer>> unbalancedViews(Backend backend, boolean bucket, int clients) {
    return race(
            backend,
            bucket,
            clients,
            storage -> storage.set(ACCOUNTS.get(0), TOTAL),
            (storage, random) -> {
              List<Item<Integer>> accounts = new ArrayList<>(ACCOUNTS);
              Collections.shuffle(accounts, random);
              int wanted = 1 + random.nextInt(TOTAL / 2);
              storage.transact(items -> transfer(items, accounts.get(0), accounts.get(1), wanted));
              Snapshot snapshot = storage.getAll(ACCOUNTS);
              return ACCOUNTS.stream().map(account -> snapshot.get(account).orElseThrow()).toList();
            })
        .stream()
        .filter(
            view ->
                Collections.min(view) < 0
                    || view.stream().mapToInt(Integer::intValue).sum() != TOTAL)
        .toList();
  }

  /** An emptied account is removed, so that checks of absence are raced too. */
  private static void transfer(Items items, Item<Integer> from, Item<Integer> to, int wanted) {
    int amount = Math.min(wanted, items.get(from).orElseThrow());
    items.update(to, held -> held.orElseThrow() + amount);
    if (items.update(from, held -> held.orElseThrow() - amount) == 0) {
      items.remove(from);
    }
  }

  /** With one client nothing rotates, so that the run is the same each time. */
  private <T> List<T> race(
      Backend backend,
      boolean bucket,
      int clients,
      Consumer<Storage> setUp,
      BiFunction<Storage, Random, T> call) {
    Function<Vault, Storage> scope =
        vault ->
            (bucket ? vault.bucket("main") : vault.namespace("main"))
                .withTimeout(Duration.ofMinutes(2));
    ExecutorService threads = Executors.newFixedThreadPool(clients);
    Phaser start = new Phaser(clients);
    Semaphore made = new Semaphore(0);
    try (Vault rotating = Vault.create(backend, key)) {
      setUp.accept(scope.apply(rotating));
      List<CompletableFuture<List<T>>> results =
          IntStream.range(0, clients)
              .mapToObj(
                  client ->
                      CompletableFuture.supplyAsync(
                          () -> {
                            Random random =
                                new Random(Long.getLong("cachette.seed", 1) * CLIENTS + client);
                            start.arriveAndAwaitAdvance();
                            try (Vault vault = Vault.open(backend, key)) {
                              return Stream.generate(() -> call.apply(scope.apply(vault), random))
                                  .limit(CALLS)
                                  .peek(result -> made.release())
                                  .toList();
                            } finally {
                              made.release(CALLS);
                            }
                          },
                          threads))
              .toList();
      for (int rotation = 1; rotation < clients; rotation++) {
        made.acquireUninterruptibly(CALLS / 2);
        rotating.keys().rotate();
      }
      return results.stream().flatMap(result -> result.join().stream()).toList();
    } finally {
      threads.shutdownNow();
    }
  }

  private static Backend droppingEveryThirdPut() {
    Backend sound = Backend.memory();
    AtomicInteger puts = new AtomicInteger();
    return timeout -> {
      Backend.Session session = sound.connect(timeout);
      InvocationHandler dropping =
          (proxy, method, arguments) -> {
            if (arguments != null && arguments[0] instanceof Batch batch) {
              List<StoredRecord> kept =
                  batch.puts().stream().filter(put -> puts.incrementAndGet() % 3 != 0).toList();
              arguments[0] = new Batch(batch.checks(), kept, batch.deletes());
            }
            return method.getName().equals("equals")
                ? proxy == arguments[0]
                : ReflectionSupport.invokeMethod(method, session, arguments);
          };
      return (Backend.Session)
          Proxy.newProxyInstance(
              Backend.class.getClassLoader(), new Class<?>[] {Backend.Session.class}, dropping);
    };
  }
}
