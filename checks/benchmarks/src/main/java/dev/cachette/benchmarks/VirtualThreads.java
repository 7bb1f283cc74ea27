package dev.cachette.benchmarks;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.postgres.Postgres;
import dev.cachette.sqlite.Sqlite;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** 5,000 virtual threads, which each update an item at the same moment. */
final class VirtualThreads {
  private static final int THREADS = 5000;

  private VirtualThreads() {}

  static void table() throws Exception {
    if (Runtime.version().feature() < 21) {
      System.out.println("\nThe table of virtual threads needs Java 21 or later.");
      return;
    }
    Figure.heading("5,000 virtual threads", "Items", "Failures", "Updates stored", "Time");
    try (HikariDataSource pool = SampleData.hikari(System.getProperty(SampleData.POSTGRES))) {
      for (int items : List.of(THREADS, 1)) {
        row("sqlite", Sqlite.at(SampleData.newFile()), items);
        row("hikari", Postgres.using(pool).vault("items-" + items), items);
      }
    }
  }

  private static void row(String name, Backend backend, int count) throws Exception {
    ExecutorService threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    List<Item<Integer>> items =
        IntStream.range(0, count).mapToObj(n -> Item.of("n" + n, Integer.class)).toList();
    try (Vault vault = Vault.create(backend, RecoveryKey.generate())) {
      Storage storage = vault.namespace("main");
      long start = System.nanoTime();
      long failures =
          IntStream.range(0, THREADS)
              .mapToObj(
                  n ->
                      CompletableFuture.runAsync(
                          () -> storage.update(items.get(n % count), old -> old.orElse(0) + 1),
                          threads))
              .toList()
              .stream()
              .filter(update -> update.handle((done, failure) -> failure != null).join())
              .count();
      String time = Figure.duration((double) (System.nanoTime() - start));
      Figure.row(
          name,
          count,
          failures,
          items.stream().mapToInt(item -> storage.get(item).orElse(0)).sum(),
          time);
    }
  }
}
