package dev.cachette.cli.command;

import dev.cachette.Keys;
import dev.cachette.Vault;
import dev.cachette.backend.NoVaultException;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.argon2.Argon2id;
import dev.cachette.crypto.file.NativeFolder;
import dev.cachette.error.CachetteException;
import picocli.CommandLine.Command;

@Command(
    description = {
      "Check the keystore, the Argon2 engine and the vault.",
      "It changes nothing, and says what to do about each failure. The exit code is that of opening the vault."
    },
    footer = "  cachette doctor")
final class DoctorCommand extends Subcommand {
  @Override
  int run(Shell shell, VaultAccess access) {
    finding(
        shell,
        "Cachette",
        "ok",
        Commands.version() + " on Java " + System.getProperty("java.version"));
    encoding(shell);
    argon2(shell);
    keystore(shell, access);
    return vault(shell, access);
  }

  private static void encoding(Shell shell) {
    String encoding = System.getProperty("sun.jnu.encoding");
    if (Shell.isWindows()) {
      finding(shell, "Encoding", "ok", "Unicode, whatever the code page");
    } else if ("UTF-8".equals(encoding)) {
      finding(shell, "Encoding", "ok", encoding);
    } else {
      finding(
          shell,
          "Encoding",
          "warn",
          encoding + ", which cannot hold every name and path. Use a UTF-8 locale.");
    }
  }

  private static void argon2(Shell shell) {
    Argon2id.nativeFailure()
        .ifPresentOrElse(
            why ->
                finding(
                    shell,
                    "Argon2",
                    "warn",
                    "Java engine, which gives the same keys more slowly. The native library did not load ("
                        + why.lines().findFirst().orElse("")
                        + "). Check that argon2-jvm's jars are in lib"
                        + (Shell.isWindows() ? ". " : ", or install the system's libargon2. ")
                        + NativeFolder.advice("jna.tmpdir")
                        + " CACHETTE_JAVA_OPTS takes that option."),
            () -> finding(shell, "Argon2", "ok", "native library"));
  }

  /** Its absence is only a warning, since a vault may have other slots. */
  private static void keystore(Shell shell, VaultAccess access) {
    try {
      finding(shell, "Keystore", "ok", access.keystore().check());
    } catch (CachetteException e) {
      finding(shell, "Keystore", "warn", CommandFailure.describe(e));
    }
  }

  private static int vault(Shell shell, VaultAccess access) {
    try {
      finding(shell, "Place", "ok", access.backend().toString());
      try (Vault vault = access.openReadOnly()) {
        Keys keys = vault.keys();
        finding(
            shell,
            "Vault",
            "ok",
            "unlocked"
                + keys.openedBy()
                    .map(slot -> " by the " + slot.kind() + " slot " + slot.id())
                    .orElse(""));
        if (keys.slots().size() == 1) {
          finding(
              shell,
              "Slots",
              "warn",
              "only one, and the vault is lost with it. Run: cachette slot add recovery");
        }
        if (keys.rotationUnfinished()) {
          finding(
              shell,
              "Rotation",
              "warn",
              "unfinished, so older keys still open some records. Run: cachette rotate");
        }
      }
      return Exit.DONE;
    } catch (NoVaultException e) {
      finding(
          shell,
          "Vault",
          "fail",
          "none there yet. Run cachette init, or name another with --vault.");
      return Exit.ABSENT;
    } catch (CachetteException | CommandFailure e) {
      finding(shell, "Vault", "fail", CommandFailure.describe(e));
      return Exit.of(e);
    }
  }

  private static void finding(Shell shell, String subject, String state, String detail) {
    shell.out().line(String.format("%-4s  %-8s  %s", state, subject, Printable.escaped(detail)));
  }
}
