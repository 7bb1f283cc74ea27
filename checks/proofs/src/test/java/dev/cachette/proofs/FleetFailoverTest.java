package dev.cachette.proofs;

import static dev.cachette.scenarios.BackendSteps.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.KeyFile;
import dev.cachette.error.CachetteException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.fixtures.WrongClock;
import dev.cachette.postgres.Postgres;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Five processes keep one rotating token through the worst day of a PostgreSQL server. */
class FleetFailoverTest {
  private static final Item<Integer> TOKEN = Item.of("token", Integer.class);
  private static final Item<String> NOTE = TextItems.item("note");
  private static final Item<String> LIVE = TextItems.item("live");
  private static final Duration LIFETIME = Duration.ofSeconds(2);

  @TempDir Path folder;
  private final List<ChildProcess> fleet = new ArrayList<>();

  @AfterEach
  void stop() {
    fleet.forEach(ChildProcess::close);
  }

  @Test
  void noGrantIsRevokedNoLiveItemDeletedAndNoReadStale() throws IOException {
    WrongClock ahead = new WrongClock(folder.resolve("offset"));
    ahead.setOffset(Duration.ofDays(1));
    Path key = folder.resolve("key");
    try (PostgresServer first = PostgresServer.start("--fsync=off");
        PostgresServer second = first.startStandby();
        TcpProxy address = new TcpProxy(first);
        RotatingIssuer issuer = new RotatingIssuer()) {
      try (Vault vault = Vault.create(Postgres.at(first.url()), KeyFile.generate(key))) {
        vault.namespace("auth").set(NOTE, "old");
        vault.namespace("auth").set(LIVE, "kept", Duration.ofHours(1));
        vault.bucket("auth").set(LIVE, "kept", Duration.ofHours(1));
        vault.bucket("auth").set(NOTE, "for good");
      }
      Object[] arguments = {address.reroute(first.url()), key, issuer.url()};
      fleet.add(ahead.java(Instance.class, arguments));
      IntStream.range(0, 4).forEach(n -> fleet.add(ChildProcess.java(Instance.class, arguments)));
      fleet.forEach(instance -> assertEquals("ready", instance.line()));
      awaitRefreshes(issuer);

      issuer.duringNextRefresh(() -> first.set("default_transaction_read_only", "on")).join();
      until(
          "a write is refused",
          () -> ask("failures").stream().anyMatch(text -> text.contains("ReadOnlyException")));
      first.set("default_transaction_read_only", "off");
      awaitRefreshes(issuer);
      assertEquals(Set.of("old"), ask("read"));

      issuer.duringNextRefresh(first::kill).join();
      second.promote();
      try (Vault direct = Vault.open(Postgres.at(second.url()), KeyFile.at(key))) {
        direct.namespace("auth").remove(NOTE);
        first.restartAsStandby();
        assertEquals(Set.of("unavailable"), ask("read"));
        address.retarget(second);
        awaitRefreshes(issuer);
        assertEquals(Set.of("absent"), ask("read"));

        fleet.get(0).tell("failures");
        assertTrue(fleet.get(0).line().contains("ClockSkewException"));
        fleet.forEach(ChildProcess::finish);
        assertFalse(issuer.revoked());
        assertEquals(Optional.of("kept"), direct.namespace("auth").get(LIVE));
        assertEquals(Optional.of("kept"), direct.bucket("auth").get(LIVE));
      }
    }
  }

  private static void awaitRefreshes(RotatingIssuer issuer) {
    int goal = issuer.issued() + 3;
    until("the fleet refreshes", () -> issuer.revoked() || issuer.issued() >= goal);
    assertFalse(issuer.revoked());
  }

  private Set<String> ask(String question) {
    fleet.forEach(instance -> instance.tell(question));
    return fleet.stream().map(ChildProcess::line).collect(Collectors.toSet());
  }

  /** Asks for the token and purges all the time, and answers the test's questions. */
  static final class Instance {
    private Instance() {}

    public static void main(String[] arguments) {
      Set<String> failures = ConcurrentHashMap.newKeySet();
      ScheduledExecutorService load = Executors.newSingleThreadScheduledExecutor();
      try (Vault vault =
          Vault.builder(Postgres.at(arguments[0]))
              .onFailure(failure -> failures.add(failure.getClass().getSimpleName()))
              .open(KeyFile.at(Path.of(arguments[1])))) {
        Storage storage = vault.namespace("auth");
        Refresher<Integer> tokens =
            Refresher.of(storage, TOKEN, previous -> trade(arguments[2], previous.orElse(0)));
        Future<?> unused =
            load.scheduleWithFixedDelay(
                () -> {
                  try {
                    assertTrue(tokens.get().isPresent());
                    vault.maintenance().purge();
                  } catch (CachetteException e) {
                    failures.add("caller");
                  }
                },
                0,
                100,
                TimeUnit.MILLISECONDS);
        System.out.println("ready");
        new BufferedReader(new InputStreamReader(System.in, UTF_8))
            .lines()
            .forEach(line -> System.out.println(line.equals("read") ? read(storage) : failures));
      } finally {
        load.shutdownNow();
      }
    }

    private static Loaded<Integer> trade(String issuer, int token) throws IOException {
      URI.create(issuer + token).toURL().openStream().close();
      return Loaded.of(token + 1, LIFETIME);
    }

    private static String read(Storage storage) {
      try {
        return storage.get(NOTE).orElse("absent");
      } catch (BackendUnavailableException e) {
        return "unavailable";
      }
    }
  }
}
