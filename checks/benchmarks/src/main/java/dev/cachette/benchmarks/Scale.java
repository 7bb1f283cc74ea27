package dev.cachette.benchmarks;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.fixtures.Scratch;
import dev.cachette.sqlite.Sqlite;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;

/** How each call grows with the vault, on SQLite. */
final class Scale {
  private static final int BATCH = 10_000;
  private static final String VALUE = SampleData.text(1024);

  private Scale() {}

  /** What one overwrite of the largest value allocates on the calling thread. */
  static void copies() {
    Figure.heading("Overwriting 16 MiB", "Allocated, in times the value");
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Item<byte[]> item = Item.of("large", byte[].class);
    byte[] value = new byte[16 << 20];
    for (String engine : List.of("sqlite", "postgres", "lazy-redis")) {
      try (Vault vault =
          Vault.create(Backend.at(SampleData.newAddress(engine)), RecoveryKey.generate())) {
        IntStream.range(0, 6).forEach(round -> vault.namespace("main").set(item, value));
        long before = threads.getCurrentThreadAllocatedBytes();
        vault.namespace("main").set(item, value);
        Figure.row(
            engine,
            "%.1f"
                .formatted(
                    (threads.getCurrentThreadAllocatedBytes() - before) / (double) value.length));
      }
    }
  }

  static void table() throws Exception {
    Figure.heading(
        "Records",
        "Open",
        "get",
        "Bare get",
        "set",
        "Bare set",
        "rotate",
        "verify",
        "copy",
        "list");
    for (int records : List.of(10_000, 100_000, 1_000_000)) {
      Path folder = Files.createDirectories(SampleData.newFile());
      Path file = folder.resolve("vault.db");
      KeyFile key = KeyFile.generate(folder.resolve("key"));
      List<Object> cells = new ArrayList<>(List.of(records));
      try (Vault vault = Vault.create(Sqlite.at(file), key);
          Connection connection =
              DriverManager.getConnection(Stores.sqliteUrl(folder.resolve("bare.db")))) {
        Storage storage = vault.namespace("main");
        for (int first = 0; first < records; first += BATCH) {
          int from = first;
          storage.transact(
              tx -> IntStream.range(from, from + BATCH).forEach(n -> tx.set(item(n), VALUE)));
        }
        Store bare =
            new BareSql(connection, "BLOB", Collections.nCopies(records, ""), new ReentrantLock());
        bare.setAll(VALUE);
        Random random = new Random(1);
        SampleData.Cycle<String> values = SampleData.values(1024);
        cells.add(
            each(
                200,
                () -> {
                  Vault.open(Sqlite.at(file), key).close();
                  return true;
                }));
        cells.add(each(100_000, () -> storage.get(item(random.nextInt(records))).orElseThrow()));
        cells.add(each(100_000, bare::get));
        cells.add(
            each(
                3000,
                Executors.callable(
                    () -> storage.set(item(random.nextInt(records)), values.next()))));
        cells.add(
            each(
                3000,
                () -> {
                  bare.set(values.next());
                  return true;
                }));
        Process child =
            new ProcessBuilder(
                    SampleData.JAVA,
                    "-Xmx128m",
                    "-cp",
                    System.getProperty("java.class.path"),
                    Scale.class.getName(),
                    folder.toString(),
                    "" + records)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        child
            .inputReader()
            .lines()
            .forEach(nanos -> cells.add(Figure.duration(Double.parseDouble(nanos) / records)));
        if (child.waitFor() != 0) {
          throw new IllegalStateException("A pass failed in a heap of 128 MiB.");
        }
        cells.add(Figure.duration(Figure.time(storage::names) / records));
      } finally {
        Scratch.delete(folder);
      }
      Figure.row(cells.toArray());
    }
  }

  private static Item<String> item(int number) {
    return Item.of("item-" + number, String.class);
  }

  /** Runs the calls once to warm up, and again to time them. */
  private static String each(int count, Callable<?> call) throws Exception {
    Callable<Boolean> all =
        () -> {
          for (int i = 0; i < count; i++) {
            call.call();
          }
          return true;
        };
    all.call();
    return Figure.duration(Figure.time(all) / count);
  }

  /** The passes over a whole vault, in a small heap. */
  public static void main(String[] arguments) throws Exception {
    Path folder = Path.of(arguments[0]);
    long records = Long.parseLong(arguments[1]);
    try (Vault vault =
        Vault.open(Sqlite.at(folder.resolve("vault.db")), KeyFile.at(folder.resolve("key")))) {
      System.out.println(Figure.time(Executors.callable(vault.keys()::rotate)));
      System.out.println(
          Figure.time(() -> require(records, vault.maintenance().verify().records())));
      System.out.println(
          Figure.time(
              () ->
                  require(
                      records, vault.maintenance().copyTo(Sqlite.at(folder.resolve("copy.db"))))));
    }
  }

  private static long require(long expected, long done) {
    if (done != expected) {
      throw new IllegalStateException("The pass covered " + done + " records of " + expected);
    }
    return done;
  }
}
