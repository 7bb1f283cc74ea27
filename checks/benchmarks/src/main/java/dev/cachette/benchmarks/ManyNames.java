package dev.cachette.benchmarks;

import static dev.cachette.benchmarks.SampleData.present;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.error.CachetteException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.internals.StorageInternals;
import dev.cachette.record.Entry;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.refresh.Refreshers;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A token for each of many users. Each row is measured in a JVM of its own. */
final class ManyNames {
  private static final List<String> ENGINES = List.of("postgres", "lazy-redis");
  private static final Duration HOUR = Duration.ofHours(1);
  private static final String VALUE = "0123456789abcdef".repeat(64);
  private static final int MILLION = 1_000_000;
  private static final int DUE = 10_000;
  private static final int OBJECTS = 20_000;

  private ManyNames() {}

  private static Item<String> item(int number) {
    return Item.of("user-" + number, String.class);
  }

  /** Returns the arguments by which a child opens a new vault of so many tokens. */
  private static List<Object> filled(String engine, int names, Duration lifetime) {
    String address = SampleData.newAddress(engine);
    Path key = SampleData.newFile();
    try (Vault vault = Vault.create(Backend.at(address), KeyFile.generate(key))) {
      StorageInternals storage = new StorageInternals(vault.namespace("main"));
      for (int first = 0; first < names; first += 1000) {
        int from = first;
        // As Refreshers.set stores them, but a thousand to a commit.
        storage.transact(
            (items, draft) -> {
              for (int n = from; n < from + 1000; n++) {
                items.set(item(n), VALUE, lifetime);
                draft.rewrite(
                    requireNonNull(draft.stored(item(n).name())).withKeptUntil(Entry.NEVER));
              }
              return true;
            });
      }
    }
    return List.of(address, key);
  }

  private static ChildProcess start(String heap, String work, List<Object> vault) {
    return SampleData.child(heap, ManyNames.class, work, vault.get(0), vault.get(1));
  }

  static void atRest() {
    Figure.heading(
        "1,000,000 names in 128 MiB",
        "Plain get",
        "Refreshers.get",
        "Ratio",
        "Most threads",
        "Heap in use");
    for (String engine : ENGINES) {
      try (ChildProcess child =
          start("128m", "read", filled(engine, MILLION, Duration.ofDays(1)))) {
        Figure.row(engine, child.finish().get(0));
      }
    }
  }

  static void dueAtOnce() {
    Figure.heading(
        "10,000 names due in 3 processes",
        "Loads",
        "Failures",
        "Most threads in a process",
        "Time");
    for (String engine : ENGINES) {
      List<Object> vault = filled(engine, DUE, Duration.ofMillis(1));
      List<ChildProcess> fleet =
          Stream.generate(() -> start("256m", "due", vault)).limit(3).toList();
      fleet.forEach(ChildProcess::line);
      long start = System.nanoTime();
      fleet.forEach(child -> child.tell("go"));
      List<int[]> counts =
          fleet.stream()
              .map(
                  child ->
                      Stream.of(child.finish().get(0).split(" "))
                          .mapToInt(Integer::parseInt)
                          .toArray())
              .toList();
      Figure.row(
          engine,
          counts.stream().mapToInt(count -> count[0]).sum(),
          counts.stream().mapToInt(count -> count[1]).sum(),
          counts.stream().mapToInt(count -> count[2]).max().orElseThrow(),
          Figure.duration((double) (System.nanoTime() - start)));
    }
  }

  static void refresherObjects() {
    Figure.heading(
        "20,000 Refresher objects",
        "Starting the last 5,000 over the second",
        "An unrelated set, over one without them",
        "Rotation",
        "Most threads");
    for (String engine : ENGINES) {
      try (ChildProcess child =
          start("512m", "objects", filled(engine, OBJECTS, Duration.ofDays(1)))) {
        Figure.row(engine, child.finish().get(0));
      }
    }
  }

  public static void main(String[] arguments) throws Exception {
    VaultBuilder builder = Vault.builder(Backend.at(arguments[1]));
    KeyFile key = KeyFile.at(Path.of(arguments[2]));
    try (Vault vault = builder.open(key)) {
      System.out.println(
          switch (arguments[0]) {
            case "read" -> read(vault.namespace("main"));
            case "due" -> load(vault.namespace("main"));
            default -> objects(vault, Vault.create(Backend.at(arguments[1] + "-empty"), key));
          });
    }
  }

  private static String read(Storage storage) {
    Refreshers<String> tokens =
        Refreshers.of(storage, String.class, (name, previous) -> Loaded.none());
    IntStream.range(0, MILLION).parallel().forEach(n -> present(tokens.get("user-" + n)));
    Random random = new Random(1);
    List<Figure> figures =
        Figure.inTurns(
            () -> present(storage.get(item(random.nextInt(MILLION)))),
            () -> present(tokens.get("user-" + random.nextInt(MILLION))));
    System.gc();
    long used = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    return "%s | %s | %s | %d | %d MiB"
        .formatted(
            figures.get(0),
            figures.get(1),
            figures.get(1).over(figures.get(0)),
            SampleData.peakThreads(),
            used >> 20);
  }

  /** Every process asks for every name, in one order, from 32 threads. The issuer takes 20 ms. */
  private static String load(Storage storage) throws IOException {
    AtomicInteger loads = new AtomicInteger();
    AtomicInteger failures = new AtomicInteger();
    AtomicInteger next = new AtomicInteger();
    Refreshers<String> tokens =
        Refreshers.builder(
                storage,
                String.class,
                (name, previous) -> {
                  loads.incrementAndGet();
                  Thread.sleep(20);
                  return Loaded.of(previous.orElseThrow() + "+", HOUR);
                })
            .onFailure(failure -> failures.incrementAndGet())
            .start();
    System.out.println("ready");
    requireNonNull(new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine());
    Runnable caller =
        () -> {
          for (int n = next.getAndIncrement(); n < DUE; n = next.getAndIncrement()) {
            try {
              failures.addAndGet(tokens.get("user-" + n).equals(Optional.of(VALUE + "+")) ? 0 : 1);
            } catch (CachetteException e) {
              failures.incrementAndGet();
            }
          }
        };
    Stream.generate(() -> CompletableFuture.runAsync(caller, task -> new Thread(task).start()))
        .limit(32)
        .toList()
        .forEach(CompletableFuture::join);
    return loads + " " + failures + " " + SampleData.peakThreads();
  }

  private static String objects(Vault vault, Vault empty) throws Exception {
    Storage storage = vault.namespace("main");
    double[] quarters = new double[4];
    for (int n = 0; n < OBJECTS; n++) {
      Item<String> item = item(n);
      quarters[n * 4 / OBJECTS] +=
          Figure.time(() -> Refresher.of(storage, item, previous -> Loaded.none()));
    }
    double rotation = Figure.time(Executors.callable(vault.keys()::rotate));
    // It hears of its writes too, so that the objects are the only difference.
    Storage bare = empty.namespace("main");
    bare.watch(item(0), change -> {});
    List<Figure> sets =
        Figure.inTurns(() -> bare.set(item(-1), VALUE), () -> storage.set(item(-1), VALUE));
    empty.close();
    return "%.2f | %s | %s | %d"
        .formatted(
            quarters[3] / quarters[1],
            sets.get(1).over(sets.get(0)),
            Figure.duration(rotation),
            SampleData.peakThreads());
  }
}
