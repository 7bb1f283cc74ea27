package dev.cachette.cli.command;

import static java.util.Objects.requireNonNull;

import dev.cachette.cli.shell.CommandFailure;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads times such as {@code 90s} and {@code 1h30m}. */
final class Durations {
  private static final Pattern PART = Pattern.compile("\\G([0-9]{1,9})(ms|s|m|h|d)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms",
          ChronoUnit.MILLIS,
          "s",
          ChronoUnit.SECONDS,
          "m",
          ChronoUnit.MINUTES,
          "h",
          ChronoUnit.HOURS,
          "d",
          ChronoUnit.DAYS);

  private Durations() {}

  static Duration parse(String text) {
    Duration total = Duration.ZERO;
    int end = 0;
    for (Matcher part = PART.matcher(text); part.find(); end = part.end()) {
      total = total.plus(Long.parseLong(part.group(1)), requireNonNull(UNITS.get(part.group(2))));
    }
    if (end < text.length() || total.isZero()) {
      throw CommandFailure.badInput(
          "A time is a whole number above zero and a unit (ms, s, m, h or d), such as 90s or 1h30m.");
    }
    return total;
  }

  /** Returns a time in its largest unit. */
  static String roughly(Duration time) {
    long seconds = Math.max(0, time.toSeconds());
    if (seconds >= 3600) {
      return seconds >= 86_400 ? time.toDays() + "d" : time.toHours() + "h";
    }
    return seconds >= 60 ? time.toMinutes() + "m" : seconds + "s";
  }
}
