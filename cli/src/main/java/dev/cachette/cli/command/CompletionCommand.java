package dev.cachette.cli.command;

import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
    description = {
      "Print the script that completes commands in bash and zsh.",
      "It never opens the vault, so it does not complete item names."
    },
    footer = "  source <(cachette completion)")
final class CompletionCommand extends Subcommand {
  @Override
  int run(Shell shell, VaultAccess access) {
    shell.out().print(AutoComplete.bash("cachette", Commands.tree()));
    return Exit.DONE;
  }
}
