package dev.cachette.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.fixtures.PostgresServer;
import dev.cachette.fixtures.RedisServer;
import dev.cachette.fixtures.Scratch;
import dev.cachette.fixtures.Server;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Prints the tables that are named, or all of them, in Markdown. */
public final class BenchmarkMain {
  private static final List<String> ALL =
      List.of(
          "1024:1",
          "1024:2",
          "64:1",
          "64:2",
          "1048576:1",
          "1048576:2",
          "unlock",
          "start-up",
          "buckets",
          "contention",
          "writers",
          "delay",
          "scale",
          "sync",
          "copies",
          "names",
          "due",
          "refreshers",
          "vaults",
          "virtual",
          "cluster",
          "profile");

  private BenchmarkMain() {}

  /**
   * A table of peers is named {@code SIZE:THREADS}, or {@code SIZE:THREADS:ROWS} with a regular
   * expression.
   */
  public static void main(String[] arguments) throws Exception {
    System.setOut(new PrintStream(System.out, true, UTF_8));
    Path scratch =
        Files.createTempDirectory(
            Path.of("checks", "benchmarks", "target").toAbsolutePath(), "scratch");
    System.setProperty(SampleData.SCRATCH, scratch.toString());
    System.out.printf(
        "Java %s, %d processors%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    try {
      for (String table : arguments.length == 0 ? ALL : List.of(arguments)) {
        printOnNewServers(table);
      }
    } finally {
      Scratch.delete(scratch);
    }
  }

  /** What one table leaves on a server would slow the next. */
  private static void printOnNewServers(String table) throws Exception {
    try (Server postgres = PostgresServer.start("--max_connections=100", "--shared_buffers=128MB");
        Server redis = RedisServer.start();
        Server lazyRedis = RedisServer.start("appendfsync everysec")) {
      System.setProperty(SampleData.POSTGRES, postgres.url());
      System.setProperty(SampleData.REDIS, redis.url());
      System.setProperty(SampleData.LAZY_REDIS, lazyRedis.url());
      print(table);
    }
  }

  private static void print(String table) throws Exception {
    switch (table) {
      case "unlock" -> Ratios.unlock();
      case "start-up" -> StartUp.table();
      case "buckets" -> Ratios.buckets();
      case "contention" -> Ratios.contention();
      case "writers" -> Ratios.writers();
      case "delay" -> NoticeDelay.table();
      case "scale" -> Scale.table();
      case "sync" -> SyncScale.table();
      case "copies" -> Scale.copies();
      case "names" -> ManyNames.atRest();
      case "due" -> ManyNames.dueAtOnce();
      case "refreshers" -> ManyNames.refresherObjects();
      case "vaults" -> ManyVaults.cached();
      case "virtual" -> VirtualThreads.table();
      case "cluster" -> ManyVaults.overACluster();
      case "profile" -> CallProfile.table(1024);
      default -> {
        if (!table.matches("\\d+:\\d+(:.*)?")) {
          throw new IllegalArgumentException("There is no table " + table + ". Choose from " + ALL);
        }
        String[] parts = table.split(":", 3);
        Ratios.peers(
            Integer.parseInt(parts[0]),
            Integer.parseInt(parts[1]),
            parts.length > 2 ? parts[2] : "");
      }
    }
  }
}
