package dev.cachette.cli.shell;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * The surroundings of one run.
 *
 * @param typing whether standard input is a terminal
 * @param terminal finds the person's terminal, which may be there even if every stream is piped
 */
public record Shell(
    Map<String, String> variables,
    InputStream in,
    boolean typing,
    TextOutput out,
    TextOutput err,
    Supplier<Optional<Terminal>> terminal) {

  public static Shell ofProcess() {
    if (isWindows()) {
      return WindowsTerminal.shell();
    }
    String given = System.getProperty("cachette.terminals");
    String terminals = given != null ? given : UnixTerminal.streams();
    return new Shell(
        System.getenv(),
        System.in,
        terminals.contains("0"),
        new TextOutput(new FileOutputStream(FileDescriptor.out), terminals.contains("1")),
        new TextOutput(new FileOutputStream(FileDescriptor.err), terminals.contains("2")),
        UnixTerminal::find);
  }

  public static boolean isWindows() {
    return File.separatorChar == '\\';
  }

  public Optional<String> variable(String name) {
    return Optional.ofNullable(variables.get(name)).map(value -> NativeText.exact(value, name));
  }

  /** Reads standard input to its end, or to one byte past a limit. */
  public byte[] read(int limit) {
    try {
      return in.readNBytes(limit + 1);
    } catch (IOException e) {
      throw CommandFailure.badInput(
          "Standard input cannot be read: " + CommandFailure.reason(e) + ".");
    }
  }

  /** Tells the person something, on standard error. */
  public void note(String message) {
    remark("cachette: " + Printable.escaped(message) + "\n");
  }

  /** Says what went wrong, in one line. */
  public void report(Throwable failure) {
    String message = CommandFailure.describe(failure);
    if (!message.isEmpty()) {
      note(message);
    }
  }

  /** Writes to standard error. If that fails there is nowhere to say so, and the work goes on. */
  public void remark(String text) {
    try {
      err.print(text);
    } catch (CommandFailure e) {
      return;
    }
  }

  /** Returns the terminal, or throws with what to do instead. */
  public Terminal terminalFor(String secret, String advice) {
    return terminal
        .get()
        .orElseThrow(
            () ->
                CommandFailure.badInput(
                    "There is no terminal to ask for " + secret + " on. " + advice));
  }
}
