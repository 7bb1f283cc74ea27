package dev.cachette.benchmarks;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How each call grows with the vault. */
final class Scale {
  private static final int BATCH = 1000;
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
    Figure.heading("Backend", "Records", "Open", "get", "set", "rotate, each", "verify, each");
    for (String engine : List.of("sqlite", "postgres", "lazy-redis")) {
      String address = SampleData.newAddress(engine);
      Path keyFile = SampleData.newFile();
      KeyFile key = KeyFile.generate(keyFile);
      try (Vault vault = Vault.create(Backend.at(address), key)) {
        Storage storage = vault.namespace("main");
        int stored = 0;
        for (int records : List.of(100_000, 1_000_000)) {
          for (; stored < records; stored += BATCH) {
            int from = stored;
            storage.transact(
                tx -> IntStream.range(from, from + BATCH).forEach(n -> tx.set(item(n), VALUE)));
          }
          Random random = new Random(1);
          SampleData.Cycle<String> values = SampleData.values(1024);
          Figure.row(
              engine,
              records,
              each(200, Executors.callable(() -> Vault.open(Backend.at(address), key).close())),
              each(30_000, () -> storage.get(item(random.nextInt(records))).orElseThrow()),
              each(
                  3000,
                  Executors.callable(
                      () -> storage.set(item(random.nextInt(records)), values.next()))),
              passes(address, keyFile, records));
        }
      }
    }
  }

  private static String passes(String address, Path keyFile, int records)
      throws IOException, InterruptedException {
    Process child =
        new ProcessBuilder(
                SampleData.JAVA,
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                Scale.class.getName(),
                address,
                keyFile.toString(),
                "" + records)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String times =
        child
            .inputReader()
            .lines()
            .map(nanos -> Figure.duration(Double.parseDouble(nanos) / records))
            .collect(Collectors.joining(" | "));
    if (child.waitFor() != 0) {
      throw new IllegalStateException("A pass failed in a heap of 128 MiB.");
    }
    return times;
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
    try (Vault vault = Vault.open(Backend.at(arguments[0]), KeyFile.at(Path.of(arguments[1])))) {
      System.out.println(Figure.time(Executors.callable(vault.keys()::rotate)));
      System.out.println(
          Figure.time(
              () -> require(Long.parseLong(arguments[2]), vault.maintenance().verify().records())));
    }
  }

  private static long require(long expected, long done) {
    if (done != expected) {
      throw new IllegalStateException("The pass covered " + done + " records of " + expected);
    }
    return done;
  }
}
