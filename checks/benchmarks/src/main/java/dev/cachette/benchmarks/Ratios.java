package dev.cachette.benchmarks;

import java.util.List;

/** The tables that JMH measures. */
final class Ratios {
  /** The first side is Cachette. */
  private record Row(String work, String benchmark, int items, int warmUp, List<String> sides) {
    Row(String work, String benchmark, int warmUp, String... sides) {
      this(
          work,
          benchmark,
          benchmark.endsWith("All") ? 1000 : SampleData.ITEMS,
          warmUp,
          List.of(sides));
    }

    List<Figure> measure(int size, int threads) {
      Trial trial = new Trial(benchmark, size, items, threads, warmUp);
      boolean inMemory = benchmark.startsWith("Sealing") || sides.contains("caffeine");
      return inMemory ? trial.apart(sides) : trial.inTurn(sides);
    }
  }

  private static final List<Row> ROWS =
      List.of(
          new Row("Seal", "SealingBenchmark.seal", 6, "cachette", "jdk", "tink", "aws"),
          new Row("Open", "SealingBenchmark.open", 6, "cachette", "jdk", "tink", "aws"),
          new Row(
              "Open, uncached data key",
              "SealingBenchmark.openUncached",
              6,
              "cachette",
              "tink",
              "hkdf"),
          new Row("Cached get", "StoreBenchmark.get", 3, "cached", "caffeine"),
          new Row("Cached get of a record", "StoreBenchmark.get", 3, "cached-record", "caffeine"),
          new Row("SQLite get", "StoreBenchmark.get", 3, "sqlite", "bare-sqlite", "pkcs12"),
          new Row("SQLite set", "StoreBenchmark.set", 4, "sqlite", "bare-sqlite", "h2"),
          new Row("SQLite, 1,000 in a commit", "StoreBenchmark.setAll", 8, "sqlite", "bare-sqlite"),
          new Row("PostgreSQL get", "StoreBenchmark.get", 4, "postgres", "bare-postgres"),
          new Row("PostgreSQL set", "StoreBenchmark.set", 10, "postgres", "bare-postgres"),
          new Row(
              "PostgreSQL set of a new item",
              "StoreBenchmark.add",
              10,
              "postgres",
              "bare-postgres"),
          new Row("Redis get", "StoreBenchmark.get", 4, "redis", "bare-redis"),
          new Row("Redis set", "StoreBenchmark.set", 5, "redis", "bare-redis"),
          new Row(
              "Redis set, synced each second",
              "StoreBenchmark.set",
              7,
              "lazy-redis",
              "bare-lazy-redis"),
          new Row(
              "Redis set of a new item, synced each second",
              "StoreBenchmark.add",
              7,
              "lazy-redis",
              "bare-lazy-redis"),
          new Row(
              "Authorized client, cached",
              "StoreBenchmark.get",
              5,
              "starter-cached",
              "spring-jdbc"),
          new Row(
              "Authorized client, not cached", "StoreBenchmark.get", 10, "starter", "spring-jdbc"));

  private Ratios() {}

  /** Prints one table for one size of value and count of threads, of the rows that match. */
  static void peers(int size, int threads, String only) {
    Figure.heading(size + " B, " + threads + " thread(s)", "Cachette", "Peer", "Its time", "Ratio");
    for (Row row : ROWS) {
      // A thousand values of 1 MiB in one commit would measure only the heap.
      if (row.work().matches(".*(" + only + ").*") && (long) row.items() * size < 1 << 29) {
        List<Figure> figures = row.measure(size, threads);
        Figure ours = figures.get(0);
        for (int side = 1; side < figures.size(); side++) {
          Figure theirs = figures.get(side);
          Figure.row(row.work(), ours, row.sides().get(side), theirs, ours.over(theirs));
        }
      }
    }
  }

  static void unlock() {
    Figure.heading("Work", "Cachette", "Argon2 alone", "Ratio");
    Trial trial = new Trial("UnlockBenchmark.unlock", 0, 0, 1, 5);
    Figure ours = trial.alone("cachette");
    Figure theirs = trial.alone("argon2");
    Figure.row("Open by passphrase, and close", ours, theirs, ours.over(theirs));
  }

  static void buckets() {
    Figure.heading("Bucket of", "get", "Times a namespace's", "set", "Times a namespace's");
    List<String> sides = List.of("bucket", "sqlite");
    for (int items : List.of(10, 100, 1000)) {
      List<Figure> get = new Trial("StoreBenchmark.get", 1024, items, 1, 3).inTurn(sides);
      List<Figure> set = new Trial("StoreBenchmark.set", 1024, items, 1, 4).inTurn(sides);
      Figure.row(
          items, get.get(0), get.get(0).over(get.get(1)), set.get(0), set.get(0).over(set.get(1)));
    }
  }

  static void writers() {
    Figure.heading(
        "32 threads writing their own items", "Each write", "The bare engine's", "Ratio");
    for (List<String> sides :
        List.of(List.of("sqlite", "bare-sqlite"), List.of("postgres", "pooled-postgres"))) {
      List<Figure> figures =
          new Trial("StoreBenchmark.set", 1024, SampleData.ITEMS, 32, 12).inTurn(sides);
      Figure.row(sides.get(0), figures.get(0), figures.get(1), figures.get(0).over(figures.get(1)));
    }
  }

  static void contention() {
    Figure.heading("Backend", "Between updates, 1 thread", "32 threads", "Ratio");
    for (String engine : List.of("sqlite", "postgres", "redis")) {
      Figure alone = new Trial("UpdateBenchmark.update", 0, 0, 1, 6).alone(engine);
      Figure each = new Trial("UpdateBenchmark.update", 0, 0, 32, 6).alone(engine);
      Figure together = new Figure(each.nanos() / 32, each.error() / 32);
      Figure.row(engine, alone, together, together.over(alone));
    }
  }
}
