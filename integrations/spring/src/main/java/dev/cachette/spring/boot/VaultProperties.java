package dev.cachette.spring.boot;

import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The properties under {@code cachette}.
 *
 * @param vault Address of the vault: a path, or a URL such as postgresql://db/app. Without it, the
 *     application's DataSource is used.
 * @param name Name of the vault within the application's DataSource.
 * @param keyFile Key file that unlocks the vault.
 * @param kms URI of a key in a KMS or an HSM that unlocks the vault.
 * @param passphraseFile File that holds the passphrase that unlocks the vault.
 * @param keystore Application name under which the OS keystore holds the vault's key.
 * @param create Whether to create the vault, and a missing key file, if there is no vault.
 * @param inMemory Whether to use an empty vault in memory, as tests do. It needs no address or key,
 *     and imports nothing.
 * @param readOnly Whether to refuse every write.
 * @param sweeps Whether to delete expired items in the background.
 * @param timeout How long a call may wait for the backend or for other writers. The default is 30
 *     seconds.
 * @param expectId Id of the only vault to accept.
 * @param witness Local file that remembers the vault and its keys, so that a rollback is refused.
 * @param cacheSize Memory for decrypted values. Without it, nothing is cached.
 * @param cacheMaxAge How long a cached value is used at most.
 */
@ConfigurationProperties("cachette")
public record VaultProperties(
    @Nullable String vault,
    @DefaultValue("default") String name,
    @Nullable String keyFile,
    @Nullable String kms,
    @Nullable String passphraseFile,
    @Nullable String keystore,
    @DefaultValue("false") boolean create,
    @DefaultValue("false") boolean inMemory,
    @DefaultValue("false") boolean readOnly,
    @DefaultValue("true") boolean sweeps,
    @Nullable Duration timeout,
    @Nullable UUID expectId,
    @Nullable String witness,
    @Nullable DataSize cacheSize,
    @DefaultValue("5m") Duration cacheMaxAge) {

  /** Leaves out the address, which may hold a password. */
  @Override
  public String toString() {
    return "VaultProperties";
  }
}
