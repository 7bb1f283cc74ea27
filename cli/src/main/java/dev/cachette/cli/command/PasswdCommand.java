package dev.cachette.cli.command;

import dev.cachette.Keys;
import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.cli.access.NewPassphrase;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Change a passphrase, or its cost, and revoke the old one.",
      "The cost stays as it was unless an option sets it. To change only that, give the same passphrase again."
    },
    footer = {
      "  cachette passwd",
      "  cachette passwd --memory 256 --passes 4",
      "  cachette passwd --time 1s"
    })
final class PasswdCommand extends Subcommand {
  @Option(
      names = "--slot",
      paramLabel = "ID",
      description =
          "The slot to change. Default: the one that unlocked the vault, or the only passphrase slot.")
  private @Nullable String id;

  @Mixin private final NewPassphrase passphrase = new NewPassphrase();

  @Override
  int run(Shell shell, VaultAccess access) {
    Slot changed;
    try (Vault vault = access.open();
        ProgressBar bar = new ProgressBar(shell, "Re-sealing", vault.maintenance()::countRecords)) {
      Slot old = choose(vault.keys());
      changed =
          vault.keys().withProgress(bar).replace(old.id(), passphrase.source(shell, old.cost()));
    }
    shell.note(
        "Changed the passphrase. Its slot is now "
            + changed.id()
            + ", at "
            + SlotListCommand.cost(changed)
            + ".");
    return Exit.DONE;
  }

  private Slot choose(Keys keys) {
    List<Slot> slots =
        keys.slots().stream()
            .filter(
                slot -> slot.kind().equals("passphrase") && (id == null || slot.id().equals(id)))
            .toList();
    if (slots.isEmpty()) {
      throw CommandFailure.badInput(
          id == null
              ? "The vault has no passphrase. Add one with: cachette slot add passphrase"
              : "No passphrase slot has that id. See: cachette slot list");
    }
    return slots.size() == 1
        ? slots.get(0)
        : keys.openedBy()
            .filter(slots::contains)
            .orElseThrow(
                () ->
                    CommandFailure.badInput(
                        "The vault has several passphrases. Choose one with --slot ID."));
  }
}
