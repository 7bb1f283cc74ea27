package dev.cachette.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/** From the start of a write in one process to a watcher, and to a cached read, in another. */
final class NoticeDelay {
  private static final Item<String> SENT = Item.of("sent", String.class);
  private static final int WARM_UP = 100;
  private static final int WRITES = 500;

  private NoticeDelay() {}

  static void table() throws InterruptedException {
    Figure.heading(
        "Backend", "Watcher, median", "99th percentile", "Cache, median", "99th percentile");
    for (String engine : List.of("sqlite", "postgres", "redis")) {
      String address = SampleData.newAddress(engine);
      Path key = SampleData.newFile();
      try (Vault vault =
              Vault.builder(Backend.at(address))
                  .cache(CachePolicy.ofBytes(1 << 20))
                  .create(KeyFile.generate(key));
          ChildProcess writer = ChildProcess.java(NoticeDelay.class, address, key)) {
        Storage storage = vault.namespace("main");
        BlockingQueue<Long> told = new LinkedBlockingQueue<>();
        storage.watch(SENT, change -> told.add(since(change.newValue().orElseThrow())));
        List<Long> watcher = new ArrayList<>();
        List<Long> cache = new ArrayList<>();
        for (int i = 0; i < WARM_UP + WRITES; i++) {
          Optional<String> before = storage.get(SENT);
          writer.tell("write");
          Optional<String> after = before;
          while (after.equals(before)) {
            LockSupport.parkNanos(50_000);
            after = storage.get(SENT);
          }
          cache.add(since(after.orElseThrow()));
          watcher.add(told.take());
          // At random, so as not to fall in step with a backend that polls.
          Thread.sleep(ThreadLocalRandom.current().nextInt(engine.equals("sqlite") ? 50 : 5));
        }
        Figure.row(
            engine,
            percentile(watcher, 50),
            percentile(watcher, 99),
            percentile(cache, 50),
            percentile(cache, 99));
      }
    }
  }

  private static long since(String time) {
    return Duration.between(Instant.parse(time), Instant.now()).toNanos();
  }

  private static String percentile(List<Long> delays, int percent) {
    return Figure.duration(
        (double) delays.stream().skip(WARM_UP).sorted().toList().get(WRITES * percent / 100 - 1));
  }

  /** Writes the time whenever it reads a line. */
  public static void main(String[] arguments) {
    try (Vault vault = Vault.open(Backend.at(arguments[0]), KeyFile.at(Path.of(arguments[1])))) {
      new BufferedReader(new InputStreamReader(System.in, UTF_8))
          .lines()
          .forEach(line -> vault.namespace("main").set(SENT, Instant.now().toString()));
    }
  }
}
