package dev.cachette.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.platform.win32.Wincon;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The console. Java's own would not do: it is gone once a stream is piped, and loses what is
 * outside the code page.
 */
final class WindowsTerminal extends RawTerminal {
  private final WindowsConsole keys = WindowsConsole.device("CONIN$");
  private final WindowsConsole screen = WindowsConsole.device("CONOUT$");

  /**
   * A scheduled task has a console too, which nobody sees. So there is a terminal only if a stream
   * is one.
   */
  static Shell shell() {
    Map<String, String> variables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    variables.putAll(System.getenv());
    Optional<WindowsConsole> in = WindowsConsole.standard(0);
    TextOutput out = stream(1, FileDescriptor.out);
    TextOutput err = stream(2, FileDescriptor.err);
    if (err.isTerminal()) {
      System.setErr(new PrintStream(err.stream(), true, UTF_8));
    }
    return new Shell(
        variables,
        in.map(WindowsConsole::input).orElse(System.in),
        in.isPresent(),
        out,
        err,
        () ->
            in.isPresent() || out.isTerminal() || err.isTerminal()
                ? Optional.of(new WindowsTerminal())
                : Optional.empty());
  }

  private static TextOutput stream(int number, FileDescriptor descriptor) {
    return WindowsConsole.standard(number)
        .map(console -> new TextOutput(console.output(), true))
        .orElseGet(() -> new TextOutput(new FileOutputStream(descriptor), false));
  }

  @Override
  InputStream input() {
    return keys.input();
  }

  @Override
  OutputStream output() {
    return screen.output();
  }

  @Override
  Runnable hide() throws IOException {
    int mode = keys.mode();
    if (!keys.setMode(mode & ~(Wincon.ENABLE_ECHO_INPUT | Wincon.ENABLE_LINE_INPUT))) {
      throw new IOException("its echo stays on");
    }
    return () -> keys.setMode(mode);
  }

  @Override
  boolean discardPaste(InputStream in) throws IOException {
    return keys.discardInput();
  }
}
