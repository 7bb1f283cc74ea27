package dev.cachette.cache;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.CachePolicy;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.error.LimitExceededException;
import dev.cachette.testkit.MemoryVaultCases;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LargeRecordTest extends MemoryVaultCases {
  private long hitsInTenReads(int cacheBytes) {
    Vault vault = open(builder(backend).cache(CachePolicy.ofBytes(cacheBytes)));
    Storage bucket = vault.bucket("main");
    bucket.transact(
        tx ->
            IntStream.range(0, 100).forEach(n -> tx.set(TOKEN.named("n" + n), "x".repeat(10_000))));
    IntStream.range(0, 10).forEach(n -> assertTrue(bucket.get(TOKEN.named("n" + n)).isPresent()));
    return vault.cache().orElseThrow().hits();
  }

  @Test
  void bucketOfHalfTheCacheIsCached() {
    assertEquals(9, hitsInTenReads(2 << 20));
    assertEquals(List.of(), List.copyOf(failures));
  }

  @Test
  void bucketThatCannotFitIsReportedOnce() {
    assertEquals(0, hitsInTenReads(1 << 19));
    assertEquals(
        List.of(LimitExceededException.class), failures.stream().map(Object::getClass).toList());
  }
}
