package dev.cachette.benchmarks;

import dev.cachette.fixtures.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One JMH benchmark with one set of parameters.
 *
 * @param warmUp seconds for each side
 */
record Trial(String benchmark, int size, int items, int threads, int warmUp) {
  private static final int SAMPLES = 25;

  /**
   * Gives each side a JVM of its own, so that none is compiled for another's use of shared code.
   */
  List<Figure> apart(List<String> sides) {
    return sides.stream().map(this::alone).toList();
  }

  Figure alone(String side) {
    return inTurn(List.of(side)).get(0);
  }

  /** Has the sides take turns in one JVM, since a disk's or a server's speed drifts. */
  List<Figure> inTurn(List<String> sides) {
    Path folder = SampleData.newFile();
    try {
      Files.createDirectories(folder);
      var options =
          new OptionsBuilder()
              .include("\\." + benchmark + "$")
              .param("who", String.join(",", sides))
              .param("size", "" + size)
              .param("items", "" + items)
              .threads(threads)
              .mode(Mode.AverageTime)
              .timeUnit(TimeUnit.NANOSECONDS)
              .forks(1)
              .warmupIterations(sides.size() * warmUp)
              .warmupTime(TimeValue.seconds(1))
              .measurementIterations(sides.size() * SAMPLES)
              .measurementTime(TimeValue.milliseconds(200))
              .shouldFailOnError(true)
              .verbosity(VerboseMode.SILENT)
              .jvmArgs(
                  // First touches of memory are slow, and a running program is past them.
                  "-XX:+AlwaysPreTouch",
                  "-Xmn128m",
                  "-Xms512m",
                  "-Xmx2g",
                  "-XX:+UseParallelGC",
                  // Otherwise threads that share nothing contend for the collector's card table.
                  "-XX:+UseCondCardMark",
                  // A durable write runs too seldom to be compiled within the warm-up otherwise.
                  "-XX:CompileThresholdScaling=0.1",
                  "--enable-native-access=ALL-UNNAMED",
                  "-Djmh.shutdownTimeout=0",
                  "-D" + SampleData.SCRATCH + "=" + folder,
                  property(SampleData.POSTGRES),
                  property(SampleData.REDIS),
                  property(SampleData.LAZY_REDIS));
      List<Double> samples =
          new Runner(options.build())
              .runSingle().getAggregatedResult().getIterationResults().stream()
                  .map(result -> result.getPrimaryResult().getScore())
                  .toList();
      return Figure.ofTurns(samples, sides.size());
    } catch (RunnerException | IOException e) {
      throw new IllegalStateException(this + " failed for " + sides + ".", e);
    } finally {
      Scratch.delete(folder);
    }
  }

  private static String property(String name) {
    return "-D" + name + "=" + System.getProperty(name);
  }
}
