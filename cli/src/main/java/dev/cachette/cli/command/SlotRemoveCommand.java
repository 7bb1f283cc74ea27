package dev.cachette.cli.command;

import dev.cachette.Keys;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Revoke a slot, and re-seal every record under a new key.",
      "The last slot cannot be removed."
    },
    footer = "  cachette slot remove 5f0c2a91d3b7e864")
final class SlotRemoveCommand extends Subcommand {
  @Parameters(paramLabel = "ID", description = "The slot's id, from slot list.")
  private String id = "";

  @Option(
      names = "--delete-keystore-entry",
      description =
          "Delete its secret from the OS keystore too. Copies of the vault lose that way in.")
  private boolean deleteEntry;

  @Override
  int run(Shell shell, VaultAccess access) {
    try (Vault vault = access.open();
        ProgressBar bar = new ProgressBar(shell, "Re-sealing", vault.maintenance()::countRecords)) {
      Keys keys = vault.keys().withProgress(bar);
      if (deleteEntry) {
        keys.removeAndDiscard(id, access.keystore().source());
      } else {
        keys.remove(id);
      }
    }
    shell.note("Removed the slot " + id + (deleteEntry ? " and its keystore entry." : "."));
    return Exit.DONE;
  }
}
