package dev.cachette.cli.access;

import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.NativeText;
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
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The secrets that options or the variable give, in the order they are tried. Closing wipes them.
 */
final class Credentials implements AutoCloseable {
  private final Shell shell;
  private final List<KeySource> sources = new ArrayList<>();

  /**
   * What CACHETTE_KEY_FILE and CACHETTE_KMS give, which comes after every other way but a prompt.
   */
  private final List<KeySource> fallbacks = new ArrayList<>();

  private @Nullable CommandFailure unusable;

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
        passphraseFile != null
            || keyFile != null
            || options.kms != null
            || recoveryFile != null
            || fresh.fileGiven();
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
    if (options.kms != null) {
      given.sources.add(VaultAddress.key(options.kms));
    }
    if (recoveryFile != null) {
      given.add(
          "recovery",
          () ->
              recoveryFile.toString().equals("-")
                  ? given.typedRecoveryKey()
                  : RecoveryKey.fromFile(recoveryFile));
    }
    if (!anyFile) {
      given.addFallbacks(keyFiles);
    }
    return given;
  }

  private void addFallbacks(Function<Path, KeyFile> keyFiles) {
    Optional.ofNullable(shell.variables().get(VaultOptions.KEY_FILE_VARIABLE))
        .filter(file -> !file.isEmpty())
        .ifPresent(
            file ->
                fallbacks.add(
                    new ReadOnce("key-file", () -> keyFiles.apply(NativeText.path(file)))));
    try {
      shell
          .variable("CACHETTE_KMS")
          .filter(uri -> !uri.isEmpty())
          .map(VaultAddress::key)
          .ifPresent(fallbacks::add);
    } catch (CommandFailure e) {
      unusable = e;
    }
  }

  List<KeySource> fallbacks() {
    if (unusable != null) {
      shell.note("CACHETTE_KMS is passed over. " + unusable.getMessage());
    }
    return fallbacks;
  }

  /** Makes the variables the sources of a new vault, if nothing else is given. */
  void useFallbacksIfEmpty() {
    if (sources.isEmpty()) {
      if (unusable != null) {
        throw unusable;
      }
      sources.addAll(fallbacks);
    }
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
      return builder.open(
          sources.get(0),
          Stream.concat(sources.stream().skip(1), fallbacks().stream())
              .distinct()
              .toArray(KeySource[]::new));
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
    held()
        .flatMap(source -> source.unseenSpace().stream())
        .forEach(
            space -> shell.note("The passphrase " + space + ", which counts as a part of it."));
  }

  @Override
  public void close() {
    held().forEach(ReadOnce::close);
  }

  private Stream<ReadOnce> held() {
    return Stream.concat(sources.stream(), fallbacks.stream())
        .filter(ReadOnce.class::isInstance)
        .map(ReadOnce.class::cast);
  }
}
