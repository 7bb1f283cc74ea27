package dev.cachette.cli.access;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import java.nio.file.Path;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes. */
public final class VaultOptions {
  public static final String VAULT_VARIABLE = "CACHETTE_VAULT";
  public static final String PASSPHRASE_VARIABLE = "CACHETTE_PASSPHRASE";

  @Option(
      names = "--vault",
      paramLabel = "PLACE",
      description =
          "A SQLite path, postgresql://... or redis://... Default: CACHETTE_VAULT, else a file in your data folder.")
  @Nullable String vault;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "Use this namespace. Default: default.")
  @Nullable String namespace;

  @Option(
      names = {"-b", "--bucket"},
      paramLabel = "NAME",
      description = "Use this bucket, whose items are sealed as one record.")
  @Nullable String bucket;

  @Option(
      names = "--passphrase-file",
      paramLabel = "FILE",
      description = "Unlock with the passphrase in this file.")
  @Nullable Path passphraseFile;

  @Option(names = "--key-file", paramLabel = "FILE", description = "Unlock with this key file.")
  @Nullable Path keyFile;

  @Option(
      names = "--recovery-file",
      paramLabel = "FILE",
      description = "Unlock with the recovery key in this file, or - to type it.")
  @Nullable Path recoveryFile;

  @Option(
      names = "--expect-id",
      paramLabel = "ID",
      description = "Refuse any vault but the one with this id, which info shows.")
  @Nullable UUID expectedId;

  @Option(
      names = "--witness",
      paramLabel = "FILE",
      description =
          "Remember the vault's keys in this file, and refuse a vault that was swapped or rolled back.")
  @Nullable Path witness;

  /** Refuses a scope that cannot be used, before anything is unlocked or made. */
  public void check() {
    if (namespace != null && bucket != null) {
      throw CommandFailure.badInput("Give a namespace or a bucket, not both.");
    }
    // A scope's name follows the same rules as an item's.
    Item.raw(scopeName());
  }

  public Storage storageIn(Vault opened) {
    return bucket != null ? opened.bucket(bucket) : opened.namespace(scopeName());
  }

  /** Names the scope for a message, as in "namespace 'default'". */
  public String scope() {
    return (bucket != null ? "bucket " : "namespace ") + Printable.quoted(scopeName());
  }

  private String scopeName() {
    return bucket != null ? bucket : Objects.requireNonNullElse(namespace, "default");
  }
}
