package dev.cachette.cli.command;

import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = {"Remove every item of one namespace or bucket.", "On a terminal it asks first."},
    footer = "  cachette -n staging clear --yes")
final class ClearCommand extends Subcommand {
  @Mixin private final Confirmation confirmation = new Confirmation();

  @Override
  int run(Shell shell, VaultAccess access) {
    try (Vault vault = access.open()) {
      confirmation.ask(
          shell, "Remove every item of " + options.scope() + " in " + vault.backend() + "?");
      options.storageIn(vault).clear();
    }
    return Exit.DONE;
  }
}
