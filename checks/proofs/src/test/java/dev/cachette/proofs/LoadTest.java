package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.LimitExceededException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.support.Await;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Small heaps and many writers. */
class LoadTest {
  private static final Item<byte[]> BYTES = Item.of("bytes", byte[].class);

  @TempDir Path folder;

  private List<String> run(String heap, String address, String work) {
    try (ChildProcess child =
        ChildProcess.start(
            new ProcessBuilder(
                ChildProcess.command(
                    List.of("-Xmx" + heap, "-XX:TieredStopAtLevel=4"),
                    LoadTest.class,
                    address,
                    work)))) {
      return child.finish();
    }
  }

  @Tag("extended")
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "FILE") // Eight would pass its limit.
  void eightThreadsOverwriteTheLargestValuesIn256Mebibytes(BackendKind kind) {
    assertEquals(List.of("done"), run("256m", kind.newAddress(folder), "large"));
  }

  @Test
  void valueThatCannotFitTheHeapIsATypedError() {
    assertEquals(
        List.of("LimitExceededException"),
        run("48m", BackendKind.SQLITE.newAddress(folder), "too large"));
  }

  @Test
  void namespaceLargerThanTheHeapIsPagedWatchedAndKeptUnderAQuota() {
    assertEquals(
        List.of("20000 20000 new"), run("32m", BackendKind.SQLITE.newAddress(folder), "many"));
  }

  @Test
  void writersToOneItemWaitTheirTurn() {
    Item<Integer> count = Item.of("count", Integer.class);
    try (Vault vault =
        Vault.builder(Backend.at(BackendKind.SQLITE.newAddress(folder)))
            .timeout(Await.PATIENCE.multipliedBy(2))
            .create(RecoveryKey.generate())) {
      AtomicInteger tries = new AtomicInteger();
      Await.together(
          500,
          thread ->
              vault
                  .namespace("main")
                  .update(
                      count,
                      old -> {
                        tries.incrementAndGet();
                        Await.pause(Duration.ofMillis(1));
                        return old.orElse(0) + 1;
                      }));
      assertEquals(Optional.of(500), vault.namespace("main").get(count));
      assertTrue(tries.get() < 600, tries::toString);
    }
  }

  public static void main(String[] arguments) {
    try (Vault vault =
        Vault.builder(Backend.at(arguments[0]))
            .timeout(Duration.ofMinutes(1))
            .create(RecoveryKey.generate())) {
      Storage storage = vault.namespace("main");
      System.out.println(
          switch (arguments[1]) {
            case "large" -> overwrite(storage, 8);
            case "too large" -> overwrite(storage, 1);
            default -> visit(storage);
          });
    } catch (LimitExceededException e) {
      System.out.println(e.getClass().getSimpleName());
    }
  }

  private static String overwrite(Storage storage, int threads) {
    byte[] value = new byte[16 << 20];
    Await.together(
        threads,
        thread ->
            IntStream.range(0, 2).forEach(round -> storage.set(BYTES.named("n" + thread), value)));
    return "done";
  }

  private static String visit(Storage storage) {
    for (int page = 0; page < 100; page++) {
      String prefix = page + "-";
      storage.transact(
          tx ->
              IntStream.range(0, 200)
                  .forEach(n -> tx.set(BYTES.named(prefix + n), new byte[3000])));
    }
    AtomicInteger items = new AtomicInteger();
    AtomicInteger names = new AtomicInteger();
    BlockingQueue<String> told = new LinkedBlockingQueue<>();
    storage.forEachPage(page -> items.addAndGet(page.names().size()));
    storage.forEachName(name -> names.incrementAndGet());
    storage.watchNames(told::add);
    storage.withQuota(Quota.NONE.maxItems(20_001)).set(BYTES.named("new"), new byte[1]);
    return items + " " + names + " " + Await.next(told);
  }
}
