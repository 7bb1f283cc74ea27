package dev.cachette.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariDataSource;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.fixtures.ChildProcess;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the benchmarks store, and where. */
final class SampleData {
  static final int ITEMS = 64;
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();
  static final String POSTGRES = "benchmarks.postgres";
  static final String REDIS = "benchmarks.redis";
  static final String LAZY_REDIS = "benchmarks.lazy-redis";
  static final String SCRATCH = "benchmarks.scratch";

  private static final AtomicInteger THREADS = new AtomicInteger();

  private SampleData() {}

  /** Returns ASCII text that does not compress. */
  static String text(int size) {
    return Base64.getEncoder().encodeToString(Randomness.bytes(size)).substring(0, size);
  }

  /** An engine may skip a write that changes nothing, so no name gets one value twice running. */
  static Cycle<String> values(int size) {
    return new Cycle<>(List.of(text(size), text(size), text(size)));
  }

  static byte[] bytes(int size) {
    return text(size).getBytes(UTF_8);
  }

  /** Returns names that no other thread has, so that nobody is measured waiting for a row. */
  static List<String> names(int count) {
    int thread = THREADS.getAndIncrement();
    return IntStream.range(0, count).mapToObj(n -> "item-" + thread + "-" + n).toList();
  }

  static String newName() {
    return Long.toHexString(ThreadLocalRandom.current().nextLong());
  }

  static Path newFile() {
    return Path.of(System.getProperty(SCRATCH), UUID.randomUUID().toString());
  }

  static String newAddress(String engine) {
    return switch (engine) {
      case "postgres", "redis", "lazy-redis" ->
          System.getProperty("benchmarks." + engine) + "?vault=" + UUID.randomUUID();
      default -> newFile().toString();
    };
  }

  /** Goes round a list. */
  static final class Cycle<T> {
    private final List<T> elements;
    private int position;

    Cycle(List<T> elements) {
      this.elements = List.copyOf(elements);
    }

    T next() {
      position = position + 1 == elements.size() ? 0 : position + 1;
      return elements.get(position);
    }
  }

  /**
   * Starts a class's {@code main} in a JVM of its own, with the given heap and otherwise the
   * defaults.
   */
  static ChildProcess child(String heap, Class<?> main, Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                JAVA,
                "-Xmx" + heap,
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    return ChildProcess.start(new ProcessBuilder(command));
  }

  /** Returns a pool with HikariCP's default settings. */
  static HikariDataSource hikari(String address) {
    URI server = URI.create(address);
    String[] login = server.getUserInfo().split(":", 2);
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(
        "jdbc:postgresql://" + server.getHost() + ":" + server.getPort() + server.getPath());
    pool.setUsername(login[0]);
    pool.setPassword(login[1]);
    return pool;
  }

  /** Returns the most threads that this JVM has had at once, its own included. */
  static int peakThreads() {
    return ManagementFactory.getThreadMXBean().getPeakThreadCount();
  }

  /** Fails a measurement whose read found nothing. */
  static void present(Optional<?> read) {
    if (read.isEmpty()) {
      throw new IllegalStateException("A value is missing.");
    }
  }
}
