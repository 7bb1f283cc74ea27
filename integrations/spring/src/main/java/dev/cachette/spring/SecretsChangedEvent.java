package dev.cachette.spring;

import java.util.Set;

/**
 * Is published, on one of the vault's threads, when an imported namespace has changed and the
 * environment has its new values.
 *
 * @param names the properties that were added, changed or removed
 */
public record SecretsChangedEvent(Set<String> names) {
  /** Takes a copy of the names. */
  public SecretsChangedEvent {
    names = Set.copyOf(names);
  }
}
