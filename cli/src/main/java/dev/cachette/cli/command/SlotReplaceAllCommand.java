package dev.cachette.cli.command;

import dev.cachette.Keys;
import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.cli.access.NewPassphrase;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultAddress;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Put new slots in place of all the old ones at once, and re-seal every record.",
      "This shuts out a hostile former holder, which replacing slots one at a time does not. Use secrets that the vault has not had before."
    },
    footer = {
      "  cachette slot replace-all --new-passphrase --new-recovery-file recovery.txt",
      "  cachette --key-file old.key slot replace-all --new-key-file new.key"
    })
final class SlotReplaceAllCommand extends Subcommand {
  @Option(names = "--new-keystore", description = "Make a slot in the OS keystore.")
  private boolean keystore;

  @Option(
      names = "--new-key-file",
      paramLabel = "FILE",
      description = "Make a slot for this key file, which is generated if it is not there.")
  private @Nullable Path keyFile;

  @Option(
      names = "--new-kms",
      paramLabel = "URI",
      description = "Make a slot for this key of a service.")
  private @Nullable String kms;

  @Option(
      names = "--new-recovery-file",
      paramLabel = "FILE",
      description = "Make a recovery key, and write it to this new file.")
  private @Nullable Path recoveryFile;

  @Option(
      names = "--new-passphrase",
      description = "Make a slot for a new passphrase. The next four options imply this.")
  private boolean askPassphrase;

  @Mixin private final NewPassphrase passphrase = new NewPassphrase();
  @Mixin private final Confirmation confirmation = new Confirmation();

  @Override
  int run(Shell shell, VaultAccess access) {
    if (!keystore && kms == null && keyFile == null && recoveryFile == null && !wantsPassphrase()) {
      throw CommandFailure.badInput(
          "Name at least one new slot: --new-passphrase, --new-keystore, --new-key-file FILE, --new-kms URI or --new-recovery-file FILE.");
    }
    if (keyFile != null && access.dependsOn(keyFile)) {
      throw CommandFailure.badInput(
          keyFile + " belongs to the vault as it is now. Name a new key file.");
    }
    List<Slot> made;
    try (Vault vault = access.open()) {
      confirmation.ask(
          shell,
          "Revoke "
              + Printable.count(vault.keys().slots().size(), "slot")
              + ", so that only the new secrets open the vault?");
      try (ProgressBar bar =
          new ProgressBar(shell, "Re-sealing", vault.maintenance()::countRecords)) {
        Keys keys = vault.keys().withProgress(bar);
        List<KeySource> sources = sources(shell, access);
        made =
            recoveryFile == null
                ? replaceAll(keys, sources)
                : NewRecoveryKey.enrol(
                    shell,
                    recoveryFile,
                    key ->
                        replaceAll(keys, Stream.concat(sources.stream(), Stream.of(key)).toList()));
      }
    }
    shell.note(
        "The vault now opens only by "
            + Printable.listed(
                made.stream().map(slot -> "the " + slot.kind() + " slot " + slot.id()).toList())
            + ".");
    return Exit.DONE;
  }

  private boolean wantsPassphrase() {
    return askPassphrase || passphrase.given();
  }

  private List<KeySource> sources(Shell shell, VaultAccess access) {
    List<KeySource> sources = new ArrayList<>();
    if (wantsPassphrase()) {
      sources.add(passphrase.source(shell, Argon2Cost.DEFAULT));
    }
    if (keystore) {
      sources.add(access.keystore().source());
    }
    if (keyFile != null) {
      sources.add(access.keyFileAt(keyFile));
    }
    if (kms != null) {
      sources.add(VaultAddress.key(kms));
    }
    return sources;
  }

  private static List<Slot> replaceAll(Keys keys, List<KeySource> sources) {
    return keys.replaceAll(
        sources.get(0), sources.subList(1, sources.size()).toArray(new KeySource[0]));
  }
}
