package dev.cachette.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The controlling terminal. Java's console would not do: it is gone once a stream is piped, decodes
 * by the locale, and lets the system cut a long line short.
 */
final class UnixTerminal extends RawTerminal {
  private static final File DEVICE = new File("/dev/tty");

  private UnixTerminal() {}

  static Optional<Terminal> find() {
    try {
      new FileInputStream(DEVICE).close();
      return Optional.of(new UnixTerminal());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Returns the numbers of the standard streams that are terminals, if no launcher has said. */
  static String streams() {
    String script = "s=0; for n in 0 1 2; do [ -t $n ] && s=$((s + (1 << n))); done; exit $s";
    try {
      int bits =
          new ProcessBuilder("/bin/sh", "-c", script)
              .inheritIO()
              .start()
              .onExit()
              .join()
              .exitValue();
      return ((bits & 1) != 0 ? "0" : "")
          + ((bits & 2) != 0 ? "1" : "")
          + ((bits & 4) != 0 ? "2" : "");
    } catch (IOException e) {
      return "";
    }
  }

  @Override
  InputStream input() throws IOException {
    return new FileInputStream(DEVICE);
  }

  @Override
  OutputStream output() throws IOException {
    return new FileOutputStream(DEVICE);
  }

  @Override
  Runnable hide() {
    String settings = stty("-g");
    // A job that was suspended would come back with the echo on.
    stty("-echo", "-icanon", "min", "1", "time", "0", "susp", "undef");
    return () -> stty(settings);
  }

  @Override
  boolean discardPaste(InputStream in) throws IOException {
    stty("min", "0", "time", "1");
    boolean more = false;
    for (int b = in.read(); b >= 0; b = in.read()) {
      more |= b != '\n' && b != '\r';
    }
    return more;
  }

  private static String stty(String... arguments) {
    try {
      Process stty =
          new ProcessBuilder(Stream.concat(Stream.of("stty"), Stream.of(arguments)).toList())
              .redirectInput(DEVICE)
              .redirectErrorStream(true)
              .start();
      String output = new String(stty.getInputStream().readAllBytes(), UTF_8).strip();
      if (stty.onExit().join().exitValue() != 0) {
        throw new IOException(output);
      }
      return output;
    } catch (IOException e) {
      throw unusable(e);
    }
  }
}
