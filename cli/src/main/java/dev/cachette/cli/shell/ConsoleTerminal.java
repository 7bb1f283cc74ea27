package dev.cachette.cli.shell;

import java.io.Console;
import java.nio.CharBuffer;
import java.util.Objects;
import java.util.Optional;

/** Java's console, for Windows. It is there only while neither input nor output is redirected. */
record ConsoleTerminal(Console console) implements Terminal {
  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal, except on Java 22 to 24.
  static Optional<Terminal> find() {
    return Optional.ofNullable(System.console())
        .filter(ConsoleTerminal::isTerminal)
        .map(ConsoleTerminal::new);
  }

  static String streams() {
    return find().isPresent() ? "012" : "";
  }

  private static boolean isTerminal(Console console) {
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException e) {
      // Before Java 22, there is a console only on a terminal.
      return true;
    }
  }

  @Override
  public String ask(String prompt) {
    return Objects.requireNonNullElse(console.readLine("%s", prompt), "");
  }

  @Override
  public char[] askHidden(String prompt) {
    char[] typed = console.readPassword("%s", prompt);
    if (typed == null) {
      throw new CommandFailure(Exit.OTHER, "Nothing was entered.");
    }
    if (CharBuffer.wrap(typed).chars().anyMatch(c -> c == 0xfffd)) {
      throw CommandFailure.badInput(
          "The console lost a character of that. Give it in a UTF-8 file.");
    }
    return typed;
  }
}
