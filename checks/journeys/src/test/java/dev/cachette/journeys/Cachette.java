package dev.cachette.journeys;

import dev.cachette.fixtures.ChildProcess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The command as its archive has it, run in one folder. */
record Cachette(Path folder, Map<String, String> environment) {
  private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();

  ProcessBuilder command(Object... arguments) {
    List<String> words =
        new ArrayList<>(List.of(ROOT.resolve("cli/target/cachette/bin/cachette").toString()));
    Stream.of(arguments).map(String::valueOf).forEach(words::add);
    ProcessBuilder builder = new ProcessBuilder(words).directory(folder.toFile());
    builder
        .environment()
        .put("XDG_CACHE_HOME", Path.of("target/cache").toAbsolutePath().toString());
    builder
        .environment()
        .put("CACHETTE_PLUGINS", ROOT.resolve("integrations/aws/target/plugin").toString());
    builder.environment().putAll(environment);
    return builder;
  }

  Cachette with(String variable, Object value) {
    Map<String, String> more = new HashMap<>(environment);
    more.put(variable, value.toString());
    return new Cachette(folder, more);
  }

  /** Runs it to a successful end, and returns what it printed. */
  String run(Object... arguments) {
    return pipe("", arguments);
  }

  String pipe(String line, Object... arguments) {
    try (ChildProcess child = ChildProcess.start(command(arguments))) {
      if (!line.isEmpty()) {
        child.tell(line);
      }
      return String.join("\n", child.finish());
    }
  }
}
