package dev.cachette;

import dev.cachette.backend.Backend;
import dev.cachette.backend.NoVaultException;
import dev.cachette.backend.VaultExistsException;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.DamagedException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.error.WrongSecretException;
import java.util.Optional;
import java.util.SortedSet;
import java.util.UUID;

/**
 * An unlocked store of encrypted items. Safe for threads; any number of processes may have the same
 * one open.
 *
 * <pre>{@code
 * try (Vault vault = Vault.openOrCreate(Sqlite.forApp("mail"), OsKeystore.forApp("mail"))) {
 *   vault.namespace("auth").set(Item.of("token", String.class), "abc");
 * }
 * }</pre>
 *
 * <p>The backend learns neither names nor values, and cannot alter or move a record unnoticed. It
 * can delete a record or put back an older one.
 */
public sealed interface Vault extends AutoCloseable permits OpenVault {
  /**
   * Makes a vault with a slot for each source.
   *
   * @throws VaultExistsException if there is one already, which is left as it is
   */
  static Vault create(Backend backend, KeySource source, KeySource... more) {
    return builder(backend).create(source, more);
  }

  /**
   * Opens a vault with the first of the sources that unlocks it. A failure changes nothing.
   *
   * @throws NoVaultException if the backend is empty
   * @throws WrongSecretException if a secret was had, and opens no slot
   * @throws KeyMissingException if a slot's secret is not where its source keeps it
   * @throws KeystoreUnavailableException if a source cannot be reached now
   * @throws DamagedException if the header is damaged, or gone while records remain
   * @throws NewerFormatException if it was written in a later format
   */
  static Vault open(Backend backend, KeySource source, KeySource... more) {
    return builder(backend).open(source, more);
  }

  /**
   * Opens a vault, or makes one if the backend is empty. Processes that race end up in one vault.
   * It fails as {@link #open} does, and never makes a vault over one that is damaged or does not
   * unlock.
   */
  static Vault openOrCreate(Backend backend, KeySource source, KeySource... more) {
    return builder(backend).openOrCreate(source, more);
  }

  /** Makes a vault in memory, under a throwaway key. Its items are gone when it closes. */
  static Vault inMemory() {
    try (RecoveryKey key = RecoveryKey.generate()) {
      return create(Backend.memory(), key);
    }
  }

  /**
   * Starts an open with other settings, or with a choice of backends. Of several, the first that
   * holds a vault is taken; if none does, a new vault goes to the first that accepts it. Only a
   * backend that is unavailable is passed over, never a vault that is damaged or does not unlock.
   */
  static VaultBuilder builder(Backend backend, Backend... fallbacks) {
    return new VaultBuilder(backend, fallbacks);
  }

  /** Returns the storage of this name that seals each item as a record of its own. */
  Storage namespace(String name);

  /**
   * Returns the storage of this name that seals all its items as one record of at most 16 MiB, so
   * that the backend cannot count them or tell which changed. It is apart from any namespace.
   */
  Storage bucket(String name);

  /** Returns the namespaces that hold an item. The listing is not atomic. */
  SortedSet<String> namespaces();

  /** Returns the buckets that hold an item. The listing is not atomic. */
  SortedSet<String> buckets();

  /** Returns the means to add and remove slots and to rotate. It gives out no key. */
  Keys keys();

  /** Returns the means to verify, copy and purge the whole vault. */
  Maintenance maintenance();

  /** Returns the cache, if the builder asked for one. */
  Optional<Cache> cache();

  /** Returns the counts of its calls, loads and failures. */
  Statistics statistics();

  /** Returns the vault's random id, which its copies share. */
  UUID id();

  /** Returns the backend in use: of a choice, the one that was taken. */
  Backend backend();

  /**
   * Finishes pending writes, gives up leases, wipes the keys and frees every thread and connection.
   * Any later use throws {@link IllegalStateException}; closing again does nothing.
   */
  @Override
  void close();
}
