package dev.cachette.timing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.live.LiveValue;
import dev.cachette.support.CountingBackend;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.List;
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

  @Test
  void vaultWithoutSweepsDeletesOnlyWhenAsked() {
    CountingBackend counted = new CountingBackend(backend);
    Vault quiet = open(builder(counted).withoutSweeps());
    Backend other = Backend.memory();
    Storage swept = open(builder(other)).namespace("a");
    List.of(quiet.namespace("a"), swept).forEach(storage -> storage.set(TOKEN, "x", HOUR));
    clock.advance(HOUR.multipliedBy(2));
    counted.reads.set(0);
    Await.until(
        "a vault that was opened later has swept",
        () -> FaultyBackend.over(other).records().size() == 1);
    assertEquals(0, counted.reads.get());
    assertEquals(1, recordIds().size());
    quiet.maintenance().purge();
    assertEquals(List.of(), recordIds());
  }
}
