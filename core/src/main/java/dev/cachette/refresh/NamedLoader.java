package dev.cachette.refresh;

import java.util.Optional;

/** Fetches the value of any one name from its issuer, as a {@link Loader} does for its item. */
@FunctionalInterface
public interface NamedLoader<T> {
  /**
   * Returns the new value. Calls for different names run side by side.
   *
   * @param previous the stored value, even if it has expired; empty if there is none
   * @throws Exception to keep the stored value and be called again after a backoff
   */
  Loaded<T> load(String name, Optional<T> previous) throws Exception;
}
