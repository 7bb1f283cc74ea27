package dev.cachette.cli.command;

import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.Shell;
import java.util.SortedSet;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Print the items' names, sorted, one a line.",
    footer = {"  cachette -n shop list", "  cachette list --json"})
final class ListCommand extends Subcommand {
  @Option(names = "--json", description = "Print an array of names.")
  private boolean json;

  @Override
  int run(Shell shell, VaultAccess access) {
    DamageCounter damage = new DamageCounter(shell, access);
    SortedSet<String> names;
    try (Vault vault = access.openReadOnly()) {
      names = options.storageIn(vault).names();
    }
    if (json) {
      shell.out().line(JsonText.of(names));
    } else {
      shell
          .out()
          .print(
              names.stream()
                  .map(name -> shell.out().shown(name) + "\n")
                  .collect(Collectors.joining()));
    }
    return damage.report();
  }
}
