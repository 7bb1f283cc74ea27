package dev.cachette.cli.command;

import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import picocli.CommandLine.Command;

@Command(
    description = {
      "Re-seal every record under a new key.",
      "Others can keep using the vault. If it is cut short, run it again."
    },
    footer = "  cachette rotate")
final class RotateCommand extends Subcommand {
  @Override
  int run(Shell shell, VaultAccess access) {
    try (Vault vault = access.open()) {
      try (ProgressBar bar =
          new ProgressBar(shell, "Re-sealing", vault.maintenance()::countRecords)) {
        vault.keys().withProgress(bar).rotate();
      }
      shell.note("Every record is now sealed under epoch " + vault.keys().epoch() + ".");
    }
    return Exit.DONE;
  }
}
