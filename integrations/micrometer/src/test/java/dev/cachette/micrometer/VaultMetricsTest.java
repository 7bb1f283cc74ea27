package dev.cachette.micrometer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refreshers;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.support.Await;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VaultMetricsTest {
  private static final Item<String> TOKEN = Item.of("secret-name", String.class);
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final FaultyBackend backend = FaultyBackend.over(Backend.memory());
  private final Vault vault =
      Vault.builder(backend)
          .withoutSweeps()
          .onFailure(failure -> {})
          .cache(CachePolicy.ofBytes(1 << 20))
          .create(RecoveryKey.generate());
  private final Storage storage = vault.namespace("secret-namespace");

  @BeforeEach
  void bind() {
    new VaultMetrics(vault, "vault", "main").bindTo(registry);
  }

  @AfterEach
  void close() {
    vault.close();
  }

  private long count(String name, String... tags) {
    return (long)
        registry
            .get("cachette." + name)
            .tag("vault", "main")
            .tags(tags)
            .meter()
            .measure()
            .iterator()
            .next()
            .getValue();
  }

  @Test
  void callsCacheAndConflictsAreCountedAndNoNameIsShown() {
    long commits = count("calls", "call", "commit");
    long reads = count("calls", "call", "read");
    storage.set(TOKEN, "secret-value");
    storage.get(TOKEN);
    storage.get(TOKEN);
    assertEquals(
        List.of(commits + 1, reads + 1, 1L, 1L),
        List.of(
            count("calls", "call", "commit"),
            count("calls", "call", "read"),
            count("cache.reads", "result", "hit"),
            count("cache.reads", "result", "miss")));
    assertTrue(count("cache.bytes") > 0);
    backend.beforeNext(FaultyBackend.Call.COMMIT, () -> storage.set(TOKEN, "first"));
    storage.set(TOKEN, "second");
    assertEquals(1, count("conflicts"));
    assertFalse(
        registry.getMeters().stream()
            .anyMatch(meter -> meter.getId().toString().contains("secret")));
  }

  @Test
  void failuresRefreshesAndLostNoticesAreCounted() {
    Refreshers<String> tokens =
        Refreshers.of(
            storage,
            String.class,
            (name, previous) -> Loaded.of(name.substring(3), Duration.ofHours(1)));
    tokens.get("long enough");
    assertThrows(RefreshFailedException.class, () -> tokens.get("no"));
    Await.until("it is reported", () -> count("failures", "in", "background") == 1);
    assertEquals(List.of(2L, 1L), List.of(count("refreshes"), count("failures", "in", "refresh")));
    backend.goDown();
    assertThrows(BackendUnavailableException.class, () -> storage.get(TOKEN));
    assertEquals(List.of(1L, 1L), List.of(count("failures", "in", "read"), count("notices.lost")));
    backend.heal();
    assertEquals(List.of(1L, 0L), List.of(count("notices.gaps"), count("notices.lost")));
  }
}
