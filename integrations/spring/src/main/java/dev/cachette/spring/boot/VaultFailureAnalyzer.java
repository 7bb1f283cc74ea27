package dev.cachette.spring.boot;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.NoVaultException;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.WrongSecretException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.diagnostics.FailureAnalyzer;

/** Says which property to look at when the vault does not open. */
final class VaultFailureAnalyzer implements FailureAnalyzer {
  @Override
  public @Nullable FailureAnalysis analyze(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(100)
        .filter(
            cause ->
                cause instanceof CachetteException || cause instanceof VaultFactory.SetupException)
        .findFirst()
        .map(cause -> new FailureAnalysis("Cachette: " + cause.getMessage(), action(cause), cause))
        .orElse(null);
  }

  private static String action(Throwable cause) {
    if (cause instanceof NoVaultException) {
      return "Check cachette.vault, or the DataSource and cachette.name. To make a new vault, run `cachette init`, or start once with cachette.create=true.";
    } else if (cause instanceof WrongSecretException
        || cause instanceof KeyMissingException
        || cause instanceof KeystoreUnavailableException) {
      return "Check that cachette.key-file, cachette.kms, cachette.passphrase-file or cachette.keystore leads to a secret of this vault.";
    } else if (cause instanceof BackendUnavailableException
        || cause instanceof OperationTimeoutException) {
      return "Check that the server is up, and that cachette.vault or the DataSource leads to it.";
    }
    return "Do as the description says. Nothing in the vault was reset or replaced.";
  }
}
