package dev.cachette.cli.command;

import static java.util.Objects.requireNonNull;

import dev.cachette.Keys;
import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.cli.access.NewPassphrase;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultAddress;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.Argon2Cost;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = "Add a way to unlock the vault.",
    footer = {
      "  cachette slot add recovery",
      "  cachette slot add passphrase --time 1s",
      "  cachette slot add key-file /etc/shop/vault.key"
    })
final class SlotAddCommand extends Subcommand {
  enum SlotKind {
    PASSPHRASE,
    KEYSTORE,
    RECOVERY,
    KEY_FILE,
    KMS;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  @Parameters(
      index = "0",
      paramLabel = "KIND",
      description = "passphrase, keystore, recovery, key-file or kms.")
  private SlotKind kind = SlotKind.PASSPHRASE;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description =
          "The key file, which is generated if it is not there. Or a new file for the recovery key, which is otherwise printed. Or the URI of a kms key.")
  private @Nullable String argument;

  @Mixin private final NewPassphrase passphrase = new NewPassphrase();

  @Override
  int run(Shell shell, VaultAccess access) {
    if (kind == SlotKind.KMS && argument == null) {
      throw CommandFailure.badInput("Name the key: cachette slot add kms URI");
    }
    Path file = argument == null || kind == SlotKind.KMS ? null : NativeText.path(argument);
    if (kind == SlotKind.KEY_FILE && file == null) {
      throw CommandFailure.badInput("Name the new key file: cachette slot add key-file FILE");
    }
    if (file != null && (kind == SlotKind.PASSPHRASE || kind == SlotKind.KEYSTORE)) {
      throw CommandFailure.badInput(
          "Only a key-file or recovery slot takes a FILE. See: cachette slot add --help");
    }
    if (kind != SlotKind.PASSPHRASE && passphrase.given()) {
      throw CommandFailure.badInput("Only a passphrase slot takes a new passphrase or a cost.");
    }
    try (Vault vault = access.open()) {
      Keys keys = vault.keys();
      Slot added =
          switch (kind) {
            case PASSPHRASE -> keys.add(passphrase.source(shell, Argon2Cost.DEFAULT));
            case KEYSTORE -> keys.add(access.keystore().source());
            case KEY_FILE -> keys.add(access.keyFileAt(requireNonNull(file)));
            case KMS -> keys.add(VaultAddress.key(requireNonNull(argument)));
            case RECOVERY -> NewRecoveryKey.enrol(shell, file, keys::add);
          };
      shell.note(
          "Added the "
              + added.kind()
              + " slot "
              + added.id()
              + "."
              + (kind == SlotKind.RECOVERY
                  ? " Keep its key somewhere safe: it cannot be shown again."
                  : ""));
    }
    return Exit.DONE;
  }
}
