package dev.cachette.timing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.live.LiveValue;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** What an open vault does by itself, in real time. */
class BackgroundWorkTest extends MemoryVaultCases {

  @Test
  void expiredItemsLeaveTheBackendThoughNobodyAsks() {
    Vault vault = reopen();
    vault.namespace("a").set(TOKEN, "x", HOUR);
    vault.bucket("a").set(TOKEN, "x".repeat(5000), HOUR);
    vault.bucket("a").set(OTHER, "y");
    vault.close();
    clock.advance(HOUR.multipliedBy(2));
    reopen();
    Await.until(
        "they are swept",
        () -> recordIds().size() == 1 && faults.records().get(1).bytes().length < 1000);
  }

  @Test
  void debouncedEditIsWrittenAfterThePause() {
    Storage storage = reopen().namespace("a");
    Await.result(
        LiveValue.builder(storage, TOKEN).debounce(Duration.ofMillis(20)).start().set("x"));
    assertEquals(Optional.of("x"), storage.get(TOKEN));
  }
}
