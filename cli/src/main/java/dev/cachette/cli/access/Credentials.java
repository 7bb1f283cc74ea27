package dev.cachette.cli.access;

import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.WrongSecretException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The secrets that options or the variable give, in the order they are tried. Closing wipes them.
 */
final class Credentials implements AutoCloseable {
  private final Shell shell;
  private final List<ReadOnce> sources = new ArrayList<>();

  private Credentials(Shell shell) {
    this.shell = shell;
  }

  static Credentials forOpening(VaultOptions options, Shell shell) {
    return of(options, shell, new NewPassphrase(), KeyFile::at);
  }

  /** Also takes a new passphrase and a cost, and has a key file come from {@code keyFiles}. */
  static Credentials of(
      VaultOptions options, Shell shell, NewPassphrase fresh, Function<Path, KeyFile> keyFiles) {
    Credentials given = new Credentials(shell);
    Path passphraseFile = options.passphraseFile;
    Path keyFile = options.keyFile;
    Path recoveryFile = options.recoveryFile;
    boolean anyFile =
        passphraseFile != null || keyFile != null || recoveryFile != null || fresh.fileGiven();
    if (passphraseFile != null && fresh.fileGiven()) {
      throw CommandFailure.badInput("Give --passphrase-file or --new-passphrase-file, not both.");
    }
    if (passphraseFile != null) {
      given.add(
          "passphrase",
          () -> fresh.costed(Passphrase.fromFile(passphraseFile), Argon2Cost.DEFAULT));
    } else if (!anyFile && shell.variables().containsKey(VaultOptions.PASSPHRASE_VARIABLE)) {
      given.add(
          "passphrase", () -> fresh.costed(Passphrase.from(given::variable), Argon2Cost.DEFAULT));
    } else if (fresh.given()) {
      given.add(fresh);
    }
    if (keyFile != null) {
      given.add("key-file", () -> keyFiles.apply(keyFile));
    }
    if (recoveryFile != null) {
      given.add(
          "recovery",
          () ->
              recoveryFile.toString().equals("-")
                  ? given.typedRecoveryKey()
                  : RecoveryKey.fromFile(recoveryFile));
    }
    return given;
  }

  void add(NewPassphrase fresh) {
    add("passphrase", () -> fresh.source(shell, Argon2Cost.DEFAULT));
  }

  private void add(String kind, Supplier<KeySource> source) {
    sources.add(new ReadOnce(kind, source));
  }

  private char[] variable() {
    String text = shell.variable(VaultOptions.PASSPHRASE_VARIABLE).orElseThrow();
    if (text.isEmpty()) {
      throw CommandFailure.badInput(
          "CACHETTE_PASSPHRASE is empty. Set it to the passphrase, or unset it.");
    }
    return text.toCharArray();
  }

  private RecoveryKey typedRecoveryKey() {
    char[] typed =
        shell.terminalFor("the recovery key", "Give a file.").askHidden("Recovery key: ");
    try {
      return RecoveryKey.parse(CharBuffer.wrap(typed));
    } finally {
      Arrays.fill(typed, '\0');
    }
  }

  boolean isEmpty() {
    return sources.isEmpty();
  }

  Vault open(VaultBuilder builder) {
    try {
      return builder.open(sources.get(0), later());
    } catch (WrongSecretException e) {
      noteUnseenSpaces();
      throw e;
    }
  }

  Vault create(VaultBuilder builder) {
    Vault vault = builder.create(sources.get(0), later());
    noteUnseenSpaces();
    return vault;
  }

  private KeySource[] later() {
    return sources.subList(1, sources.size()).toArray(new KeySource[0]);
  }

  private void noteUnseenSpaces() {
    sources.stream()
        .flatMap(source -> source.unseenSpace().stream())
        .forEach(
            space -> shell.note("The passphrase " + space + ", which counts as a part of it."));
  }

  @Override
  public void close() {
    sources.forEach(ReadOnce::close);
  }
}
