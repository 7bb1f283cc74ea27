package dev.cachette.stacks;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ClassPathResource;

/**
 * The example application against Spring Authorization Server. docs/spring.md has the printed
 * results.
 */
@Timeout(value = 8, unit = TimeUnit.MINUTES)
class SpringFleetTest {
  private static final List<String> USERS =
      IntStream.range(0, 200).mapToObj(n -> "user" + n).toList();

  @TempDir Path folder;
  private final AuthorizationServer issuer = new AuthorizationServer();

  private record Outcome(
      int refreshes,
      int mostForOneUser,
      int refused,
      long failedRequests,
      long signedOut,
      boolean tokensInDump) {}

  @AfterEach
  void stop() {
    issuer.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"4.0.10", "4.1.3"})
  void fatJarRunsOnRedisOnBoot(String version) throws IOException {
    try (MailFleet fleet =
        new MailFleet(
            1,
            version,
            folder,
            RedisServer.shared().newVaultUrl(),
            issuer.url(),
            "--cachette.cache-size=1MB")) {
      fleet.signIn(0, "ann");
      assertTrue(fleet.get(0, "/actuator/health", "ann").join().body().contains("\"UP\""));
    }
  }

  @Test
  void onPostgresEachUserIsRefreshedOnce() throws Exception {
    try (PostgresServer server = PostgresServer.start("--fsync=off");
        MailFleet fleet = new MailFleet(3, "4.2.0", folder, server.url(), issuer.url())) {
      assertEquals(
          new Outcome(200, 1, 0, 0, 0, false), load("PostgreSQL", fleet, () -> dump(server)));
    }
  }

  @Test
  void onRedisWithACacheEachUserIsRefreshedOnce() throws Exception {
    try (RedisServer server = RedisServer.start("appendfsync no", "rdbcompression no");
        MailFleet fleet =
            new MailFleet(
                3, "3.5.16", folder, server.url(), issuer.url(), "--cachette.cache-size=8MB")) {
      assertEquals(
          new Outcome(200, 1, 0, 0, 0, false),
          load(
              "Redis",
              fleet,
              () ->
                  new String(
                      server.ask(jedis -> jedis.dump("cachette:{default}:records")), ISO_8859_1)));
    }
  }

  @Test
  void springsOwnStoreRacesAndShowsTheTokens() throws Exception {
    try (PostgresServer server = PostgresServer.start("--fsync=off")) {
      server.sql(
          new ClassPathResource(
                  "org/springframework/security/oauth2/client/oauth2-client-schema-postgres.sql")
              .getContentAsString(UTF_8));
      try (MailFleet fleet =
          new MailFleet(
              3,
              "4.2.0",
              folder,
              server.url(),
              issuer.url(),
              "--spring.profiles.active=jdbc",
              "--spring.datasource.username=postgres",
              "--spring.datasource.url=jdbc:postgresql://127.0.0.1:"
                  + server.port()
                  + "/postgres")) {
        Outcome outcome = load("Spring's JDBC store", fleet, () -> dump(server));
        assertTrue(outcome.refused() > 0 && outcome.tokensInDump());
      }
    }
  }

  private String dump(PostgresServer server) throws IOException {
    server.client("pg_dump", "-f", folder.resolve("dump"));
    return Files.readString(folder.resolve("dump"));
  }

  /**
   * Everyone signs in. When all tokens are due, each user asks all three instances at once. Then
   * one is killed.
   */
  private Outcome load(String store, MailFleet fleet, Callable<String> dump) throws Exception {
    Await.together(
        4,
        thread ->
            IntStream.range(0, 50).forEach(n -> fleet.signIn(n % 3, USERS.get(4 * n + thread))));
    // Spring refreshes a minute before the end, and Cachette when a quarter is left.
    Await.pause(
        store.contains("JDBC")
            ? AuthorizationServer.LIFETIME.minusSeconds(59)
            : AuthorizationServer.LIFETIME.multipliedBy(3).dividedBy(4));
    long failed = 0;
    for (String user : USERS) {
      failed +=
          IntStream.range(0, 3)
              .mapToObj(instance -> fleet.get(instance, "/inbox", user))
              .toList()
              .stream()
              .filter(answer -> !answer.join().body().equals(user))
              .count();
    }
    Collection<Integer> refreshes =
        issuer.grants.refreshes.values().stream().map(AtomicInteger::get).toList();
    int refused = issuer.grants.refused.get();
    fleet.instances.get(2).kill();
    long signedOut =
        USERS.stream()
            .filter(
                user -> !fleet.get(user.length() % 2, "/inbox", user).join().body().equals(user))
            .count();
    String dumped = dump.call();
    assertTrue(dumped.length() > 50_000 || store.contains("JDBC"));
    Outcome outcome =
        new Outcome(
            refreshes.stream().mapToInt(count -> count).sum(),
            Collections.max(refreshes),
            refused,
            failed,
            signedOut,
            issuer.grants.tokens.stream()
                .anyMatch(
                    token ->
                        dumped.contains(token)
                            || dumped.contains(HexFormat.of().formatHex(token.getBytes(UTF_8)))));
    System.out.println(store + ": " + outcome);
    return outcome;
  }
}
