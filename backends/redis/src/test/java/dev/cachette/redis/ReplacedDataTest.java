package dev.cachette.redis;

import static dev.cachette.scenarios.BackendSteps.until;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Cache;
import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.fixtures.RedisServer;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.params.RestoreParams;

/** Data that is emptied or put back behind an open vault, which publishes no notice. */
class ReplacedDataTest {
  private static final Item<String> TOKEN = Item.of("token", String.class);
  private static final String RECORDS = "cachette:{default}:records";

  private final RedisServer server = RedisServer.start("appendfsync no");
  private final Vault vault =
      Vault.builder(Redis.at(server.url()))
          .cache(
              CachePolicy.ofBytes(1 << 20)
                  .maxAge(Duration.ofDays(1))
                  .serveStaleInOutage(Duration.ofDays(1)))
          .onFailure(failure -> {})
          .create(RecoveryKey.generate());
  private final Storage storage = vault.namespace("main");

  @AfterEach
  void stop() {
    vault.close();
    server.close();
  }

  /** Waits for the write's own notice too, which would otherwise pass for the one under test. */
  private void setAndCache(String value) {
    storage.set(TOKEN, value);
    Cache cache = vault.cache().orElseThrow();
    long hits = cache.hits();
    until("it is cached", () -> storage.get(TOKEN).isPresent() && cache.hits() > hits + 10);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void emptiedServerIsDamageToACache(boolean flush) {
    setAndCache("value");
    server.ask(jedis -> flush ? jedis.flushAll() : jedis.del(RECORDS));
    until(
        "the cache is no longer served",
        () -> {
          try {
            assertEquals(Optional.of("value"), storage.get(TOKEN));
            return false;
          } catch (DamagedException e) {
            return true;
          }
        });
  }

  @Test
  void restoredKeyIsSeenByACache() {
    storage.set(TOKEN, "dumped");
    byte[] dump = server.ask(jedis -> jedis.dump(RECORDS));
    setAndCache("later");
    server.ask(jedis -> jedis.restore(RECORDS, 0L, dump, RestoreParams.restoreParams().replace()));
    until("the restore is seen", () -> storage.get(TOKEN).equals(Optional.of("dumped")));
  }
}
