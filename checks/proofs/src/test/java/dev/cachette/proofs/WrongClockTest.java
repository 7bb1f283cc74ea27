package dev.cachette.proofs;

import static dev.cachette.scenarios.BackendSteps.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.LimitExceededException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.WrongClock;
import dev.cachette.leader.Election;
import dev.cachette.leader.Task;
import dev.cachette.leader.Tasks;
import dev.cachette.testkit.ManualClock;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A host whose clock is far from the server's. */
class WrongClockTest {
  private static final Item<String> TOKEN = TextItems.item("token");
  private static final Item<String> OTHER = TextItems.item("other");
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Duration DAY = Duration.ofDays(1);

  @TempDir Path folder;
  private final RecoveryKey key = RecoveryKey.generate();
  private final BlockingQueue<Throwable> failures = new LinkedBlockingQueue<>();
  private final CountDownLatch swept = new CountDownLatch(1);

  /** Counts a sweep as over at the first scan that finds nothing more after its purge. */
  private Backend watched(Backend backend, Function<Backend.Session, Optional<Instant>> time) {
    return timeout -> {
      Backend.Session session = backend.connect(timeout);
      AtomicInteger purges = new AtomicInteger();
      InvocationHandler handler =
          (self, method, arguments) -> {
            if (method.getName().equals("serverTime")) {
              return time.apply(session);
            }
            Object result;
            try {
              result = method.invoke(session, arguments);
            } catch (InvocationTargetException e) {
              throw e.getCause();
            }
            // The first round starts anywhere and wraps around, so it purges twice.
            if (purges.addAndGet(method.getName().equals("purge") ? 1 : 0) == 2
                && List.of().equals(result)) {
              swept.countDown();
            }
            return result;
          };
      return (Backend.Session)
          Proxy.newProxyInstance(
              getClass().getClassLoader(), new Class<?>[] {Backend.Session.class}, handler);
    };
  }

  private static void fill(Vault vault) {
    vault.namespace("a").set(TOKEN, "live", HOUR);
    vault.bucket("a").set(TOKEN, "live", HOUR);
    vault.bucket("a").set(OTHER, "for good");
  }

  private static void assertLive(Vault vault) {
    assertEquals(Optional.of("live"), vault.namespace("a").get(TOKEN));
    assertEquals(Optional.of("live"), vault.bucket("a").get(TOKEN));
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRES", "REDIS"})
  void injectedClockRulesExpiryButDeletesOnlyOnRequest(BackendKind engine)
      throws InterruptedException {
    Backend backend = Backend.at(engine.newAddress(folder));
    try (Vault sound = Vault.create(backend, key)) {
      fill(sound);
      try (Vault ahead =
          Vault.builder(watched(backend, Backend.Session::serverTime))
              .clock(Clock.offset(Clock.systemUTC(), DAY))
              .onFailure(failures::add)
              .open(key)) {
        assertEquals(Optional.empty(), ahead.namespace("a").get(TOKEN));
        ahead.bucket("a").set(OTHER, "rewritten");
        swept.await();
        assertLive(sound);
        ahead.maintenance().purge();
        assertFalse(sound.namespace("a").contains(TOKEN) || sound.bucket("a").contains(TOKEN));
      }
    }
    assertEquals(List.of(), List.copyOf(failures));
  }

  @Test
  void serverWhoseClockIsAheadDeletesNothingThatIsLiveByTheHosts() throws InterruptedException {
    Backend backend = Backend.memory();
    try (Vault sound = Vault.create(backend, key)) {
      fill(sound);
      try (Vault misled =
          Vault.builder(watched(backend, session -> Optional.of(Instant.now().plus(DAY))))
              .onFailure(failures::add)
              .open(key)) {
        assertTrue(failures.take().getMessage().contains("86400 seconds behind"));
        misled.maintenance().purge();
        assertLive(sound);
      }
    }
  }

  @Test
  void rateLimitOutlivesNoClockThatWasSetBack() {
    ManualClock clock = new ManualClock();
    try (Vault vault = Vault.builder(Backend.memory()).clock(clock).create(key)) {
      Storage storage =
          vault.namespace("a").withQuota(Quota.NONE.maxWrites(1, Duration.ofMinutes(1)));
      storage.set(TOKEN, "first");
      clock.advance(DAY.negated());
      storage.set(TOKEN, "second");
      assertThrows(LimitExceededException.class, () -> storage.set(TOKEN, "third"));
    }
  }

  @ParameterizedTest
  @CsvSource({"POSTGRES,true", "REDIS,false"})
  void hostADayAheadIsReportedAndNeitherDeletesNorLeadsNorStoresItsTimes(
      BackendKind engine, boolean fromTheStart) {
    String address = engine.newAddress(folder);
    WrongClock clock = new WrongClock(folder.resolve("offset"));
    clock.setOffset(fromTheStart ? DAY : Duration.ZERO);
    try (Vault sound = Vault.create(Backend.at(address), KeyFile.generate(folder.resolve("key")))) {
      fill(sound);
      Tasks.of(sound, "jobs").submit(Task.named("later").after(HOUR));
      try (ChildProcess host = clock.java(SkewedHost.class, address, folder.resolve("key"))) {
        assertEquals("open", host.line());
        if (!fromTheStart) {
          until("it leads", () -> ask(host, "leads").equals("true"));
          clock.setOffset(DAY);
        }
        until(
            "its clock is ahead",
            () -> Instant.parse(ask(host, "time")).isAfter(Instant.now().plus(HOUR)));
        assertEquals("live live", ask(host, "work"));
        assertTrue(
            ask(host, "failures")
                .matches(
                    "\\[This host's clock is 8640\\d seconds ahead of the server's[^,]*,[^,]*]"));
        assertEquals("false", ask(host, "leads"));

        assertLive(sound);
        assertTrue(
            sound.namespace("b").timeLeft(TOKEN).orElseThrow().compareTo(HOUR.plusSeconds(5)) < 0);
        try (Election election =
            Election.builder(sound, "jobs").handle("now", (task, stopping) -> {}).join()) {
          until(
              "its task has run, and the delayed one has not",
              () -> election.tasks().keys().equals(Set.of("later")));
        }
        assertEquals("false", ask(host, "leads"));
        clock.setOffset(Duration.ZERO);
        until("it leads once its clock is right", () -> ask(host, "leads").equals("true"));
        host.finish();
      }
    }
  }

  private static String ask(ChildProcess host, String question) {
    host.tell(question);
    return host.line();
  }

  static final class SkewedHost {
    private SkewedHost() {}

    public static void main(String[] arguments) {
      List<String> failures = new CopyOnWriteArrayList<>();
      try (Vault vault =
              Vault.builder(Backend.at(arguments[0]))
                  .onFailure(failure -> failures.add(failure.getMessage()))
                  .open(KeyFile.at(Path.of(arguments[1])));
          Election election =
              Election.builder(vault, "jobs").handle("later", (task, stopping) -> {}).join()) {
        System.out.println("open");
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
            .lines()
            .forEach(
                line ->
                    System.out.println(
                        switch (line) {
                          case "time" -> Instant.now();
                          case "leads" -> election.isLeader();
                          case "failures" -> failures;
                          default -> work(vault);
                        }));
      }
    }

    private static String work(Vault vault) {
      vault.bucket("a").set(OTHER, "rewritten");
      vault.maintenance().purge();
      vault.namespace("b").set(TOKEN, "new", HOUR);
      Tasks.of(vault, "jobs").submit(Task.named("now"));
      return vault.namespace("a").get(TOKEN).orElse("gone")
          + " "
          + vault.bucket("a").get(TOKEN).orElse("gone");
    }
  }
}
