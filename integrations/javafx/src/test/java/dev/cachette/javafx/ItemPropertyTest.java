package dev.cachette.javafx;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Prerequisites;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ItemPropertyTest {
  @Test
  void propertyFollowsBothWaysOnTheRealFxThreadWithNoIoThere(@TempDir Path cache) {
    Prerequisites.working(
        "Xvfb and GTK 3", "sh", "-c", "command -v xvfb-run && ls /usr/lib/*/libgtk-3.so.0");
    List<String> command = new ArrayList<>(List.of("xvfb-run", "--auto-servernum"));
    command.addAll(
        ChildProcess.command(
            List.of("-Dprism.order=sw", "-Djavafx.cachedir=" + cache), BoundForm.class));
    try (ChildProcess form = ChildProcess.start(new ProcessBuilder(command))) {
      assertEquals(
          List.of(
              "at first: null, loaded false",
              "loaded: @stored",
              "typed and stored: @typed, set 1",
              "from outside: @outside, written back false",
              "invalid: nope, InvalidValueException, stored @valid",
              "outage: BackendUnavailableException, shows @valid",
              "removed by null: true",
              "after closing: stored @later",
              "off the FX thread: 0, backend calls on it: 0"),
          form.finish());
    }
  }
}
