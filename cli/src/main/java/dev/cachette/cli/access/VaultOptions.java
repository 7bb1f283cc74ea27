package dev.cachette.cli.access;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command takes. */
public final class VaultOptions {
  public static final String VAULT_VARIABLE = "CACHETTE_VAULT";
  static final String KEY_FILE_VARIABLE = "CACHETTE_KEY_FILE";
  public static final String PASSPHRASE_VARIABLE = "CACHETTE_PASSPHRASE";

  @Option(
      names = "--vault",
      paramLabel = "PLACE",
      description =
          "A SQLite path, file:PATH, or a postgresql, mysql, redis or s3 URL. Default: CACHETTE_VAULT, else a file in your data folder.")
  @Nullable String vault;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "Use this namespace. Default: CACHETTE_NAMESPACE, else default.")
  List<String> namespaces = new ArrayList<>();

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
      names = "--kms",
      paramLabel = "URI",
      description = "Unlock with this key: aws-kms://..., hcvault://... or pkcs11:...")
  @Nullable String kms;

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

  /**
   * Settles the scope, and refuses one that cannot be used, before anything is unlocked or made.
   *
   * @param usual gives the namespace if no option names a scope
   */
  public void check(Supplier<String> usual, boolean several) {
    if (!namespaces.isEmpty() && bucket != null) {
      throw CommandFailure.badInput("Give a namespace or a bucket, not both.");
    } else if (namespaces.size() > 1 && !several) {
      throw CommandFailure.badInput("--namespace was given twice. Only run and sync take several.");
    } else if (namespaces.isEmpty() && bucket == null) {
      namespaces = List.of(usual.get());
    }
    // A scope's name follows the same rules as an item's.
    names().forEach(Item::raw);
  }

  public Storage storageIn(Vault opened) {
    return storagesIn(opened).get(0);
  }

  public List<Storage> storagesIn(Vault opened) {
    return names().stream().map(bucket != null ? opened::bucket : opened::namespace).toList();
  }

  /** Names the scope for a message, as in "namespace 'default'". */
  public String scope() {
    return IntStream.range(0, names().size())
        .mapToObj(this::scope)
        .collect(Collectors.joining(" or "));
  }

  public String scope(int index) {
    return (bucket != null ? "bucket " : "namespace ") + Printable.quoted(names().get(index));
  }

  private List<String> names() {
    return bucket != null ? List.of(bucket) : namespaces;
  }
}
