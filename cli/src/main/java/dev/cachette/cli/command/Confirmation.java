package dev.cachette.cli.command;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The question before something that cannot be undone, and the option that answers it. */
final class Confirmation {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask.")
  private boolean yes;

  /** Throws if the person declines. Without a terminal nobody is asked. */
  void ask(Shell shell, String question) {
    if (yes) {
      return;
    }
    Optional<String> answer =
        shell.terminal().get().map(person -> person.ask(Printable.escaped(question) + " [y/N] "));
    if (answer.isPresent() && !answer.get().strip().matches("(?i)y|yes")) {
      throw new CommandFailure(Exit.OTHER, "Nothing was changed.");
    }
  }
}
