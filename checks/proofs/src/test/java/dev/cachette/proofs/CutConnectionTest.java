package dev.cachette.proofs;

import static dev.cachette.scenarios.BackendSteps.onceAvailable;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Server;
import dev.cachette.fixtures.TcpProxy;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.scenarios.BackendSteps;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Cuts the connection to a real server at each round trip of an operation in turn. */
class CutConnectionTest {
  private static final Item<Integer> COUNT = Item.of("count", Integer.class);
  private static final Item<Integer> TWIN = Item.of("twin", Integer.class);
  private static final Duration HOUR = Duration.ofHours(1);

  private final RecoveryKey key = RecoveryKey.generate();

  /** One run of an operation, which arms the fault when it has prepared. */
  private interface CutTrial {
    void run(Vault relayed, Vault direct, Runnable arm);
  }

  static Stream<Arguments> faults() {
    return Stream.of(BackendKind.POSTGRES, BackendKind.REDIS)
        .flatMap(
            engine ->
                Stream.of(TcpProxy.Mode.CUT_REQUESTS, TcpProxy.Mode.CUT_ANSWERS)
                    .map(mode -> Arguments.of(engine, mode)));
  }

  private void atEachRoundTrip(BackendKind engine, TcpProxy.Mode mode, CutTrial trial)
      throws IOException {
    Server server = engine == BackendKind.POSTGRES ? PostgresServer.shared() : RedisServer.shared();
    int passing = 0;
    for (boolean reached = true; reached; passing++) {
      String url = server.newVaultUrl();
      int before = passing;
      try (TcpProxy relay = new TcpProxy(server);
          Vault direct = Vault.create(Backend.at(url), key);
          Vault relayed =
              Vault.builder(Backend.at(relay.reroute(url))).onFailure(failure -> {}).open(key)) {
        trial.run(relayed, direct, () -> relay.afterRoundTrips(before, mode));
        reached = relay.triggered();
        relay.disarm();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("At round trip " + (passing + 1), e);
      }
    }
    assertTrue(passing > 2, "The operation met no fault.");
  }

  @ParameterizedTest
  @MethodSource("faults")
  void transactionAppliesWholeAndOnceOrSaysThatItMayNotHave(BackendKind engine, TcpProxy.Mode mode)
      throws IOException {
    atEachRoundTrip(
        engine,
        mode,
        (relayed, direct, arm) -> {
          Set<Integer> allowed = Set.of(1);
          arm.run();
          try {
            relayed
                .namespace("a")
                .transact(
                    items -> items.set(TWIN, items.update(COUNT, count -> count.orElse(0) + 1)));
          } catch (BackendUnavailableException e) {
            allowed = Set.of(0);
          } catch (OutcomeUnknownException e) {
            allowed = Set.of(0, 1);
          }
          Snapshot stored = direct.namespace("a").getAll(List.of(COUNT, TWIN));
          assertEquals(stored.get(COUNT), stored.get(TWIN));
          assertTrue(allowed.contains(stored.get(COUNT).orElse(0)));
        });
  }

  @ParameterizedTest
  @MethodSource("faults")
  void rotationLosesNothingAndCanBeFinished(BackendKind engine, TcpProxy.Mode mode)
      throws IOException {
    atEachRoundTrip(
        engine,
        mode,
        (relayed, direct, arm) -> {
          TextItems.put(direct.namespace("a"), TextItems.numbered(5));
          arm.run();
          try {
            relayed.keys().rotate();
          } catch (BackendUnavailableException | OutcomeUnknownException e) {
            assertEquals(TextItems.numbered(5), TextItems.in(direct.namespace("a")));
            onceAvailable(relayed.keys()::rotate);
          }
          assertFalse(direct.keys().rotationUnfinished());
          assertEquals(TextItems.numbered(5), TextItems.in(direct.namespace("a")));
        });
  }

  @ParameterizedTest
  @MethodSource("faults")
  void refreshSpendsNoTokenTwiceAndStoresItsAnswer(BackendKind engine, TcpProxy.Mode mode)
      throws IOException {
    atEachRoundTrip(
        engine,
        mode,
        (relayed, direct, arm) -> {
          List<Integer> spent = new CopyOnWriteArrayList<>();
          try (Refresher<Integer> tokens =
              Refresher.builder(
                      relayed.namespace("a"),
                      COUNT,
                      previous -> {
                        spent.add(previous.orElseThrow());
                        return Loaded.of(previous.orElseThrow() + 1, HOUR);
                      })
                  .lease(Duration.ofSeconds(1))
                  .start()) {
            tokens.set(1, HOUR);
            arm.run();
            BackendSteps.until(
                "the token is refreshed",
                () -> {
                  try {
                    return tokens.refresh(1).equals(Optional.of(2));
                  } catch (BackendUnavailableException | OutcomeUnknownException e) {
                    return false;
                  }
                });
          }
          assertEquals(List.of(1), spent);
          assertEquals(Optional.of(2), direct.namespace("a").get(COUNT));
        });
  }
}
