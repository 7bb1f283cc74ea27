package dev.cachette.cli.command;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultAddress;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Copy the whole vault, still sealed.",
      "The same secrets open the copy. It never overwrites a vault."
    },
    footer = {"  cachette copy /backup/vault.db", "  cachette copy postgresql://shop@db/secrets"})
final class CopyCommand extends Subcommand {

  @Parameters(
      paramLabel = "DESTINATION",
      description =
          "A path or URL, as for --vault. Give - to read it from standard input, which keeps a password out of the arguments.")
  private String destination = "";

  @Override
  int run(Shell shell, VaultAccess access) {
    Backend target = VaultAddress.parseOrRead(destination, shell);
    long records;
    try (Vault vault = access.openReadOnly();
        ProgressBar bar = new ProgressBar(shell, "Copying", vault.maintenance()::countRecords)) {
      records = vault.maintenance().withProgress(bar).copyTo(target);
    }
    shell.note("Copied " + Printable.count(records, "record") + " to " + target + ".");
    return Exit.DONE;
  }
}
