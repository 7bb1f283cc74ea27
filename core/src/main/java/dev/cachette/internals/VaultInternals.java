package dev.cachette.internals;

import dev.cachette.Vault;
import dev.cachette.context.VaultContext;
import dev.cachette.context.VaultParts;

/** Reaches the parts behind a {@link Vault}. */
public final class VaultInternals {
  private VaultInternals() {}

  /** The cast cannot fail, since {@code Vault} is sealed. */
  public static VaultContext context(Vault vault) {
    return ((VaultParts) vault).context();
  }
}
