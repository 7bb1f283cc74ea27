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

  /** Returns the namespace to use if no option names a scope. */
  String usualNamespace(Shell shell) {
    String name = shell.variable("CACHETTE_NAMESPACE").orElse("default");
    if (name.isEmpty()) {
      throw CommandFailure.badInput(
          "CACHETTE_NAMESPACE is empty. Set it to a namespace, or unset it.");
    }
    return name;
  }

  boolean takesSeveralNamespaces() {
    return false;
  }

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
