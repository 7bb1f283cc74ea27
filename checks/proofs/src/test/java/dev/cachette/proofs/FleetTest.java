package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Cache;
import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.TypeRef;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Server;
import dev.cachette.leader.Task;
import dev.cachette.leader.Tasks;
import dev.cachette.testkit.ManualClock;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Refresh, leadership and caches across real processes and real servers. */
class FleetTest {
  @TempDir Path folder;

  @Tag("extended")
  @ParameterizedTest
  @EnumSource
  void fiveProcessesOfFortyThreadsRefreshOnceForEachExpiryAndOutliveAKilledOne(BackendKind engine)
      throws IOException {
    String address = engine.newAddress(folder);
    Path key = folder.resolve("key");
    List<ChildProcess> fleet = new ArrayList<>();
    try (Vault vault =
        Vault.builder(Backend.at(address)).clock(new ManualClock()).create(KeyFile.generate(key))) {
      vault.namespace("auth").set(FleetMember.TOKEN, "t", FleetMember.LIFETIME);
      IntStream.range(0, 5)
          .forEach(n -> fleet.add(ChildProcess.java(FleetMember.class, address, key, folder)));
      fleet.forEach(member -> assertEquals("ready", member.line()));
      expire(fleet, "t+");
      expire(fleet, "t++");
      expire(fleet, "t+++");

      ChildProcess doomed = fleet.get(0);
      List<ChildProcess> rest = fleet.subList(1, 5);
      Tasks tasks = Tasks.of(vault, "jobs");
      tasks.submit(Task.named("work").withPayload(folder.resolve("done").toString()));
      doomed.tell("lead and hang");
      assertEquals("running", doomed.line());
      doomed.tell("hang");
      // Its short lease can lapse on a loaded machine, and then it starts the task again.
      assertEquals(
          Optional.of("loading"),
          Stream.generate(doomed::line).dropWhile("running"::equals).findFirst());
      doomed.kill();
      rest.forEach(member -> member.tell("stand"));
      expire(rest, "t++++");
      until(() -> tasks.keys().isEmpty());
      assertTrue(Files.exists(folder.resolve("done")));
      rest.forEach(member -> member.tell("expire"));
      rest.forEach(member -> assertEquals(List.of("[t+++++]"), member.finish()));
      assertEquals(
          List.of("t", "t+", "t++", "t+++", "t++++"), Files.readAllLines(folder.resolve("used")));
    } finally {
      fleet.forEach(ChildProcess::close);
    }
  }

  private static void expire(List<ChildProcess> members, String expected) {
    members.forEach(member -> member.tell("expire"));
    members.forEach(member -> assertEquals("[" + expected + "]", member.line()));
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRES", "REDIS"})
  void serverCrashUnderLoadLosesNoAcknowledgedWriteRepeatsNoneAndEveryCacheConverges(
      BackendKind engine) throws Exception {
    Item<List<Integer>> log =
        Item.of("log", new TypeRef<List<Integer>>() {}).withDefault(List.of());
    RecoveryKey key = RecoveryKey.generate();
    Set<Integer> acknowledged = ConcurrentHashMap.newKeySet();
    Set<Integer> unknown = ConcurrentHashMap.newKeySet();
    AtomicInteger tickets = new AtomicInteger();
    AtomicBoolean stop = new AtomicBoolean();
    List<Vault> hosts = new ArrayList<>();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Server server =
        engine == BackendKind.POSTGRES ? PostgresServer.start() : RedisServer.start()) {
      List<Future<?>> writers = new ArrayList<>();
      for (int host = 0; host < 3; host++) {
        hosts.add(
            Vault.builder(Backend.at(server.url()))
                .cache(CachePolicy.ofBytes(1 << 20).maxAge(Duration.ofDays(1)))
                .onFailure(failure -> {})
                .openOrCreate(key));
        Storage storage = hosts.get(host).namespace("main");
        writers.add(
            threads.submit(
                () -> {
                  while (!stop.get()) {
                    int ticket = tickets.incrementAndGet();
                    try {
                      storage.update(
                          log,
                          list ->
                              Stream.concat(list.orElseThrow().stream(), Stream.of(ticket))
                                  .toList());
                      acknowledged.add(ticket);
                      assertTrue(storage.get(log).orElseThrow().contains(ticket));
                    } catch (OutcomeUnknownException e) {
                      unknown.add(ticket);
                    } catch (BackendUnavailableException | OperationTimeoutException e) {
                      LockSupport.parkNanos(10_000_000);
                    }
                  }
                }));
      }
      for (int crashes = 0; crashes < 3; crashes++) {
        int before = acknowledged.size();
        until(() -> acknowledged.size() > before + 30);
        if (crashes < 2) {
          server.restart();
        }
      }
      stop.set(true);
      for (Future<?> writer : writers) {
        writer.get();
      }
      try (Vault fresh = Vault.open(Backend.at(server.url()), key)) {
        List<Integer> stored = fresh.namespace("main").get(log).orElseThrow();
        assertEquals(
            acknowledged.stream().sorted().toList(),
            stored.stream().filter(ticket -> !unknown.contains(ticket)).sorted().toList());
        assertEquals(stored.size(), Set.copyOf(stored).size());
        for (Vault host : hosts) {
          Cache cache = host.cache().orElseThrow();
          long hits = cache.hits();
          until(() -> reads(host, log, stored) && cache.hits() > hits);
        }
        fresh.namespace("main").remove(log);
        hosts.forEach(host -> until(() -> reads(host, log, List.of())));
      }
      hosts.forEach(Vault::close);
    } finally {
      stop.set(true);
      threads.shutdown();
    }
  }

  /** A host may still hold a connection from before the crash, which fails once. */
  private static boolean reads(Vault host, Item<List<Integer>> item, List<Integer> expected) {
    try {
      return host.namespace("main").get(item).orElseThrow().equals(expected);
    } catch (BackendUnavailableException e) {
      return false;
    }
  }

  private static void until(BooleanSupplier condition) {
    for (Deadline deadline = Deadline.after(Duration.ofSeconds(60));
        !condition.getAsBoolean();
        deadline.pause(5_000_000)) {
      assertFalse(deadline.passed(), "It never happened.");
    }
  }
}
