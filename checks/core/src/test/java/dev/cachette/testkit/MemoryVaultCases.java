package dev.cachette.testkit;

import dev.cachette.backend.Backend;

/** Opens the kit's own base class to the tests in other packages, on the memory backend. */
public abstract class MemoryVaultCases extends VaultCases {
  protected MemoryVaultCases() {
    super(Backend::memory);
  }
}
