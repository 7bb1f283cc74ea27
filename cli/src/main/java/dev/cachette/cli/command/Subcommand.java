package dev.cachette.cli.command;

import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultOptions;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One command. Picocli fills in its fields before it runs. */
@Command(sortOptions = false, abbreviateSynopsis = true, footerHeading = "%nExamples:%n")
abstract class Subcommand {
  @Mixin final VaultOptions options = new VaultOptions();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** Returns the exit code, or throws. */
  abstract int run(Shell shell, VaultAccess access);

  final CommandFailure absent(List<String> names) {
    return new CommandFailure(
        Exit.ABSENT,
        "There is no item "
            + Printable.listed(names.stream().map(Printable::quoted).toList())
            + " in "
            + options.scope()
            + ".");
  }
}
