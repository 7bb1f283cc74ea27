package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultAddress;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.file.TextDecoder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Copy the whole vault, still sealed.",
      "The same secrets open the copy. It never overwrites a vault."
    },
    footer = {"  cachette copy /backup/vault.db", "  cachette copy postgresql://shop@db/secrets"})
final class CopyCommand extends Subcommand {
  private static final int LIMIT = 8192;

  @Parameters(
      paramLabel = "DESTINATION",
      description =
          "A SQLite path, postgresql://... or redis://... Give - to read it from standard input, which keeps a password out of the arguments.")
  private String destination = "";

  @Override
  int run(Shell shell, VaultAccess access) {
    Backend target = VaultAddress.parse(destination.equals("-") ? piped(shell) : destination);
    long records;
    try (Vault vault = access.openReadOnly();
        ProgressBar bar = new ProgressBar(shell, "Copying", vault.maintenance()::countRecords)) {
      records = vault.maintenance().withProgress(bar).copyTo(target);
    }
    shell.note("Copied " + Printable.count(records, "record") + " to " + target + ".");
    return Exit.DONE;
  }

  private static String piped(Shell shell) {
    byte[] bytes = shell.read(LIMIT);
    String text =
        new String(TextDecoder.decode(bytes, UTF_8, "Standard input", "Give it as UTF-8.")).strip();
    if (bytes.length > LIMIT || text.lines().count() > 1) {
      throw CommandFailure.badInput("Standard input should hold the destination, on one line.");
    }
    return text;
  }
}
