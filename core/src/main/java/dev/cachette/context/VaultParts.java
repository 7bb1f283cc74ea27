package dev.cachette.context;

/** What the one implementation of {@code Vault} offers to the packages above the API. */
public interface VaultParts {
  VaultContext context();
}
