package dev.cachette.cli.access;

import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.backend.NoVaultException;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.Terminal;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.sqlite.Sqlite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Opens or makes the vault that the options name. Closing wipes the secrets that it read. */
public final class VaultAccess implements AutoCloseable {
  private static final String WAYS =
      "--passphrase-file, --key-file, --kms, --recovery-file or CACHETTE_PASSPHRASE";

  private final VaultOptions options;
  private final Shell shell;
  private final LazyKeystore keystore;
  private final Credentials credentials;
  private final List<Credentials> others = new ArrayList<>();
  private Consumer<Throwable> onFailure;

  public VaultAccess(VaultOptions options, Shell shell, LazyKeystore keystore) {
    this.options = options;
    this.shell = shell;
    this.keystore = keystore;
    onFailure = shell::report;
    credentials = Credentials.forOpening(options, shell);
  }

  /** Sets who hears of the failures that no call throws. By default they are only shown. */
  public void onFailure(Consumer<Throwable> handler) {
    onFailure = handler;
  }

  public Backend backend() {
    return Optional.ofNullable(options.vault)
        .or(() -> shell.variable(VaultOptions.VAULT_VARIABLE))
        .map(VaultAddress::parse)
        .orElseGet(() -> VaultAddress.usual(shell));
  }

  /**
   * Whether a file is the vault's or its witness, or holds a secret that was given to unlock it.
   */
  public boolean dependsOn(Path file) {
    return Stream.of(
            fileOf(backend()),
            options.passphraseFile,
            options.keyFile,
            shell.variable(VaultOptions.KEY_FILE_VARIABLE).map(Path::of).orElse(null),
            options.recoveryFile,
            options.witness)
        .anyMatch(needed -> needed != null && isSameFile(needed, file));
  }

  private static @Nullable Path fileOf(Backend backend) {
    if (backend instanceof Sqlite sqlite) {
      return sqlite.file();
    }
    return backend.toString().startsWith("file:")
        ? Path.of(backend.toString().substring("file:".length()))
        : null;
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException e) {
      return false;
    }
  }

  public LazyKeystore keystore() {
    return keystore;
  }

  public Vault open() {
    return unlock(builder());
  }

  /**
   * Opens a second vault, by its own secrets if any are given, and otherwise by the same as the
   * first.
   */
  public Supplier<Vault> remote(Backend backend, RemoteOptions remote) {
    Credentials own = remote.given() ? Credentials.forOpening(remote.asOptions(), shell) : null;
    others.addAll(Stream.ofNullable(own).toList());
    return () -> {
      VaultBuilder builder = Vault.builder(backend).onFailure(failure -> {});
      return own == null ? unlock(builder) : own.open(builder);
    };
  }

  public Vault openReadOnly() {
    return unlock(builder().readOnly());
  }

  public Vault openOrCreate() {
    try {
      return open();
    } catch (NoVaultException absent) {
      try {
        return create(credentials);
      } catch (VaultExistsException lostTheRace) {
        return open();
      }
    }
  }

  /** Makes a vault as {@code init} does: it also takes a new passphrase, and makes a key file. */
  public Vault initialise(NewPassphrase passphrase) {
    try (Credentials given = Credentials.of(options, shell, passphrase, this::keyFileAt)) {
      return create(given);
    }
  }

  /** Returns the key file at a path, and generates it if it is not there. */
  public KeyFile keyFileAt(Path file) {
    if (!Files.notExists(file)) {
      return KeyFile.at(file);
    }
    KeyFile generated = KeyFile.generate(file);
    shell.note("Wrote a new key to " + file + ".");
    return generated;
  }

  private VaultBuilder builder() {
    VaultBuilder builder = Vault.builder(backend()).onFailure(onFailure);
    Optional.ofNullable(options.expectedId).ifPresent(builder::expectId);
    Optional.ofNullable(options.witness).ifPresent(builder::witness);
    return builder;
  }

  private Vault unlock(VaultBuilder builder) {
    return credentials.isEmpty() ? unlockUnaided(builder) : credentials.open(builder);
  }

  private Vault unlockUnaided(VaultBuilder builder) {
    Optional<Terminal> terminal = shell.terminal().get();
    AtomicBoolean asked = new AtomicBoolean();
    KeySource prompt =
        Passphrase.from(
            () -> {
              asked.set(true);
              return terminal.orElseThrow().askHidden("Passphrase: ");
            });
    try {
      return builder.open(
          keystore.source(),
          Stream.concat(credentials.fallbacks().stream(), terminal.map(person -> prompt).stream())
              .toArray(KeySource[]::new));
    } catch (WrongSecretException | KeyMissingException | KeystoreUnavailableException e) {
      if (asked.get()) {
        throw e;
      }
      throw new CommandFailure(
          Exit.LOCKED, e.getMessage() + " To unlock it here, give " + WAYS + ".");
    }
  }

  private Vault create(Credentials given) {
    given.useFallbacksIfEmpty();
    Vault vault = given.isEmpty() ? createUnaided(given) : given.create(builder());
    shell.note(
        "Created a vault at "
            + vault.backend()
            + ", unlocked by "
            + vault.keys().slots().stream().map(Slot::kind).collect(Collectors.joining(" or "))
            + ". For a spare way in, run: cachette slot add recovery");
    return vault;
  }

  private Vault createUnaided(Credentials given) {
    try {
      return builder().create(keystore.source());
    } catch (KeystoreUnavailableException e) {
      if (shell.terminal().get().isEmpty()) {
        throw new CommandFailure(
            Exit.LOCKED, e.getMessage() + " To make a vault without it, give " + WAYS + ".");
      }
      shell.note(
          "The OS keystore is unavailable (see cachette doctor), so the new vault needs a passphrase.");
      given.add(new NewPassphrase());
      return given.create(builder());
    }
  }

  @Override
  public void close() {
    credentials.close();
    others.forEach(Credentials::close);
  }
}
