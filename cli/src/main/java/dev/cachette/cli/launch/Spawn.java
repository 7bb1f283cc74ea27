package dev.cachette.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.cli.shell.CommandFailure;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Runs the program as a child, where {@link Exec} cannot work. */
final class Spawn {
  private Spawn() {}

  static int run(Launch launch) {
    requireExact(launch);
    ProcessBuilder builder = new ProcessBuilder(launch.command()).inheritIO();
    launch.unset().forEach(builder.environment()::remove);
    builder.environment().putAll(launch.set());
    CompletableFuture<Optional<Process>> started = new CompletableFuture<>();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> started.join().ifPresent(Spawn::end)));
    try {
      Process child = builder.start();
      started.complete(Optional.of(child));
      return child.onExit().join().exitValue();
    } catch (IOException e) {
      String reason = String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
      throw launch.failed(
          reason.matches("(?s).*error(=|: )2\\b.*") ? Launch.NOT_FOUND : Launch.NOT_RUNNABLE,
          reason.strip());
    } finally {
      started.complete(Optional.empty());
    }
  }

  /** Passes on a request to end. */
  private static void end(Process child) {
    if (child.isAlive()) {
      child.destroy();
      Runtime.getRuntime().halt(child.onExit().join().exitValue());
    }
  }

  private static void requireExact(Launch launch) {

    // Which of the two Java uses depends on its version.
    boolean utf8 =
        Charset.defaultCharset().equals(UTF_8)
            && "UTF-8".equals(System.getProperty("sun.jnu.encoding"));
    Stream<String> texts =
        Stream.of(launch.command(), launch.set().keySet(), launch.set().values())
            .flatMap(Collection::stream);
    if (!utf8 && texts.flatMapToInt(String::chars).anyMatch(c -> c >= 0x80)) {
      throw CommandFailure.badInput(
          "In this locale only ASCII reaches a program intact. Use a UTF-8 locale.");
    }
  }
}
