package dev.cachette.spring;

import dev.cachette.VaultBuilder;

/**
 * A bean that gives the vault's builder the settings that have no property, such as a mapper or a
 * clock.
 */
@FunctionalInterface
public interface VaultBuilderCustomizer {
  /** Is called once, after the properties have been applied. */
  void customize(VaultBuilder builder);
}
