package dev.cachette.compatibility;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/**
 * The released commit, built from this repository's history, and a {@link Peer} compiled against
 * it.
 */
final class Release {
  private static final String COMMIT = "924323d";
  private static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
  private static final Path TREE = Path.of("target", COMMIT).toAbsolutePath();
  private static final Path PEER = Path.of("target", "peer").toAbsolutePath();

  private final String libraries;

  Release() throws IOException {
    Prerequisites.working(
        "git, and a clone whose history has commit " + COMMIT, "git", "cat-file", "-e", COMMIT);
    Path lib = TREE.resolve("cli/target/cachette/lib");
    if (!Files.exists(TREE.resolve("built"))) {
      Files.createDirectories(TREE);
      run(ROOT, "git", "archive", "-o", TREE.resolve("tree.tar").toString(), COMMIT);
      run(TREE, "tar", "-xf", "tree.tar");
      run(
          TREE,
          "mvn",
          "-B",
          "-Dquick",
          "-Dmaven.test.skip",
          "-Darchives.skip",
          "-pl",
          "cli",
          "-am",
          "package");
      Files.createFile(TREE.resolve("built"));
    }
    try (Stream<Path> jars = Files.list(lib)) {
      libraries = jars.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }
    assertEquals(
        0,
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                null,
                null,
                "-cp",
                libraries,
                "-proc:none",
                "-d",
                PEER.toString(),
                "src/test/java/dev/cachette/compatibility/Peer.java"));
  }

  private static void run(Path folder, String... command) {
    try (ChildProcess child =
        ChildProcess.start(new ProcessBuilder(command).directory(folder.toFile()))) {
      child.finish();
    }
  }

  /** Starts a peer on the released libraries. */
  ChildProcess released(Object... arguments) {
    return start(libraries, arguments);
  }

  /** Starts the very same classes on today's libraries. */
  ChildProcess current(Object... arguments) {
    return start(System.getProperty("java.class.path"), arguments);
  }

  private static ChildProcess start(String libraries, Object... arguments) {
    return ChildProcess.start(
        new ProcessBuilder(
            ChildProcess.command(
                List.of("-cp", PEER + File.pathSeparator + libraries), Peer.class, arguments)));
  }
}
