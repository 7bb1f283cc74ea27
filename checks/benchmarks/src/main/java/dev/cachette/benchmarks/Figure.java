package dev.cachette.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A mean time in nanoseconds, and its standard error. */
record Figure(double nanos, double error) {
  static Figure of(List<Double> samples) {
    double mean = samples.stream().mapToDouble(x -> x).average().orElseThrow();
    double squares = samples.stream().mapToDouble(x -> (x - mean) * (x - mean)).sum();
    return new Figure(mean, Math.sqrt(squares / (samples.size() - 1) / samples.size()));
  }

  /** Sorts out the samples of sides that took turns. */
  static List<Figure> ofTurns(List<Double> samples, int sides) {
    return IntStream.range(0, sides)
        .mapToObj(side -> IntStream.iterate(side, i -> i < samples.size(), i -> i + sides))
        .map(turns -> of(turns.mapToObj(samples::get).toList()))
        .toList();
  }

  static double time(Callable<?> work) throws Exception {
    long start = System.nanoTime();
    work.call();
    return (double) (System.nanoTime() - start);
  }

  /** Gives the ratio to a baseline, with two standard errors as a part of it. */
  String over(Figure baseline) {
    return digits(nanos / baseline.nanos)
        + " ±"
        + Math.round(200 * Math.hypot(error / nanos, baseline.error / baseline.nanos))
        + "%";
  }

  static String duration(double nanos) {
    List<String> units = List.of("ns", "µs", "ms", "s");
    int unit = (int) Math.max(0, Math.min(3, Math.floor(Math.log10(nanos) / 3)));
    return digits(nanos / Math.pow(1000, unit)) + " " + units.get(unit);
  }

  private static String digits(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(value < 1 ? 2 : 3)).toPlainString();
  }

  static void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static void heading(Object... cells) {
    System.out.println();
    row(cells);
    System.out.println("|---".repeat(cells.length) + "|");
  }

  @Override
  public String toString() {
    return duration(nanos);
  }

  /**
   * Times calls that take turns of a tenth of a second: 30 turns each to warm up, and 30 that
   * count.
   */
  static List<Figure> inTurns(Runnable... calls) {
    List<Double> samples = new ArrayList<>();
    for (int turn = 0; turn < 60 * calls.length; turn++) {
      long start = System.nanoTime();
      int count = 0;
      for (; System.nanoTime() - start < 100_000_000; count++) {
        calls[turn % calls.length].run();
      }
      samples.add((double) (System.nanoTime() - start) / count);
    }
    return ofTurns(samples.subList(samples.size() / 2, samples.size()), calls.length);
  }
}
