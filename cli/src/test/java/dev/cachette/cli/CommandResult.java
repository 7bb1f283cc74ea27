package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

/** How a run ended. */
record CommandResult(int exit, byte[] bytes, String err) {
  String out() {
    return new String(bytes, UTF_8);
  }

  /** Checks for success, and returns the output. */
  String ok() {
    assertEquals(0, exit, err);
    return out();
  }

  /** Checks the exit code, and that standard error has these words and no stack trace. */
  CommandResult fails(int code, String... words) {
    assertEquals(code, exit, err);
    for (String word : words) {
      assertTrue(err.contains(word), err);
    }
    assertTrue(err.lines().allMatch(line -> line.startsWith("cachette: ")), err);
    assertFalse(err.contains("Internal error"), err);
    return this;
  }

  void hides(String secret) {
    assertFalse(err.contains(secret) || out().contains(secret), err);
  }
}
