package dev.cachette.examples.server;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.fixtures.ChildProcess;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FleetExampleTest {
  @Test
  void serverExampleRunsAndNeverReusesARefreshToken(@TempDir Path folder) {
    try (ChildProcess fleet =
        ChildProcess.java(Fleet.class, folder.resolve("key"), folder.resolve("vault.db"))) {
      List<String> output = fleet.finish();
      assertTrue(
          output
              .get(output.size() - 1)
              .matches("1500 requests, [1-9]\\d* refreshes, and no token was used twice"),
          output::toString);
      assertTrue(
          output.stream().anyMatch(line -> line.endsWith("runs the report")), output::toString);
    }
  }
}
