package dev.cachette.cli.command;

import dev.cachette.cli.access.NewPassphrase;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = {
      "Create a vault.",
      "It gets a slot for each secret given, else one in the OS keystore, else a passphrase from a prompt. A key file that is not there is generated."
    },
    footer = {"  cachette init", "  cachette init --vault app.db --key-file app.key"})
final class InitCommand extends Subcommand {
  @Mixin private final NewPassphrase passphrase = new NewPassphrase();

  @Override
  int run(Shell shell, VaultAccess access) {
    access.initialise(passphrase).close();
    return Exit.DONE;
  }
}
