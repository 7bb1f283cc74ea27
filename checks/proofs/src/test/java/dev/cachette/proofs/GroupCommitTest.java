package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.support.Await;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * The kill, fault and linearizability proofs, with many threads on one open vault, whose commits
 * are shared.
 */
class GroupCommitTest {
  private static final int THREADS = 12;
  private static final int CALLS = 25;
  private static final long SEED = Long.getLong("cachette.seed", 1);

  @TempDir Path folder;
  private final AtomicInteger groups = new AtomicInteger();

  /**
   * Counts the commits of several writers, and has them go through a function. Commits are slowed,
   * so that writers meet.
   */
  private Backend observed(Backend backend, Function<BooleanSupplier, Boolean> group) {
    return timeout -> {
      Backend.Session session = backend.connect(timeout);
      InvocationHandler observer =
          (proxy, method, arguments) -> {
            if (arguments != null && arguments[0] instanceof Batch batch) {
              Await.pause(Duration.ofMillis(2));
              if (batch.puts().size() > 1) {
                groups.incrementAndGet();
                return group.apply(() -> session.commit(batch, (Duration) arguments[1]));
              }
            }
            return ReflectionSupport.invokeMethod(method, session, arguments);
          };
      return (Backend.Session)
          Proxy.newProxyInstance(
              Backend.class.getClassLoader(), new Class<?>[] {Backend.Session.class}, observer);
    };
  }

  private static Item<Integer> count(int thread) {
    return Item.of("count " + thread, Integer.class).withDefault(0);
  }

  /** Each item has a thread in each of two vaults, so groups meet conflicts too. */
  @ParameterizedTest
  @EnumSource
  void callsAreLinearizable(BackendKind kind) {
    Backend backend = observed(Backend.at(kind.newAddress(folder)), BooleanSupplier::getAsBoolean);
    RecoveryKey key = RecoveryKey.generate();
    AtomicLong clock = new AtomicLong();
    List<List<History.RecordedCall>> histories =
        Stream.<List<History.RecordedCall>>generate(CopyOnWriteArrayList::new)
            .limit(THREADS)
            .toList();
    try (Vault one = Vault.create(backend, key);
        Vault other = Vault.open(backend, key)) {
      Await.together(
          2 * THREADS,
          thread -> {
            Storage storage = (thread < THREADS ? one : other).namespace("main");
            Item<String> item = TextItems.item("item " + thread % THREADS);
            Random random = new Random(SEED * 100 + thread);
            for (int call = 0; call < CALLS; call++) {
              histories
                  .get(thread % THREADS)
                  .add(History.callAtRandom(storage, item, random, clock));
            }
          });
    }
    assertTrue(groups.get() > 0);
    histories.forEach(history -> assertTrue(History.linearizable(history)));
  }

  @ParameterizedTest
  @EnumSource
  void eachWriterIsToldTheTruthWhenGroupsFail(BackendKind kind) {
    Backend backend =
        observed(
            Backend.at(kind.newAddress(folder)),
            commit -> {
              int turn = groups.get() % 4;
              if (turn == 1) {
                throw new BackendUnavailableException("Refused.");
              }
              boolean applied = turn != 2 && commit.getAsBoolean();
              if (turn != 0) {
                throw new OutcomeUnknownException("Lost.");
              }
              return applied;
            });
    try (Vault vault = Vault.create(backend, RecoveryKey.generate())) {
      Storage storage = vault.namespace("main");
      Await.together(
          THREADS,
          thread -> {
            int acknowledged = 0;
            for (int call = 0; call < CALLS; call++) {
              try {
                storage.update(count(thread), old -> old.orElseThrow() + 1);
                acknowledged++;
              } catch (OutcomeUnknownException dropped) {
                // A write that did apply is found again, and acknowledged.
              }
              assertEquals(Optional.of(acknowledged), storage.get(count(thread)));
            }
          });
    }
    assertTrue(groups.get() >= 4);
  }

  /** Each thread counts up in two items at once, and prints each write that returned. */
  static final class Writers {
    private Writers() {}

    public static void main(String[] arguments) {
      Storage storage =
          Vault.open(Backend.at(arguments[0]), KeyFile.at(Path.of(arguments[1]))).namespace("main");
      for (int thread = 0; thread < THREADS; thread++) {
        int own = thread;
        new Thread(
                () -> {
                  for (int next = storage.get(count(own)).orElseThrow() + 1;
                      !System.out.checkError();
                      next++) {
                    int number = next;
                    storage.transact(
                        tx -> List.of(own, own + THREADS).forEach(n -> tx.set(count(n), number)));
                    System.out.print(own + " " + number + "\n");
                  }
                })
            .start();
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SQLITE", "FILE"})
  @Timeout(value = 6, unit = TimeUnit.HOURS)
  void killLosesNoAcknowledgedWriteAndTearsNone(BackendKind kind) {
    String address = kind.newAddress(folder);
    KeyFile key = KeyFile.generate(folder.resolve("key"));
    Vault.create(Backend.at(address), key).close();
    Random random = new Random(SEED);
    int[] last = new int[THREADS];
    for (int kill = 0; kill < Integer.getInteger("cachette.kills", 4); kill++) {
      try (ChildProcess writers =
          LedgerProcess.start(folder, Writers.class, address, folder.resolve("key"))) {
        List<String> lines =
            new ArrayList<>(
                Stream.generate(writers::line).limit(50 + random.nextInt(300)).toList());
        lines.addAll(writers.kill());
        lines.stream()
            .map(line -> line.split(" ", -1))
            .forEach(words -> last[Integer.parseInt(words[0])] = Integer.parseInt(words[1]));
      }
      try (Vault vault = Vault.open(Backend.at(address), key)) {
        for (int thread = 0; thread < THREADS; thread++) {
          int stored = vault.namespace("main").get(count(thread)).orElseThrow();
          assertTrue(
              stored == last[thread] || stored == last[thread] + 1,
              stored + " after " + last[thread]);
          assertEquals(Optional.of(stored), vault.namespace("main").get(count(thread + THREADS)));
          last[thread] = stored;
        }
      }
    }
  }
}
