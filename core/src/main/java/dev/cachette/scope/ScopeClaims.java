package dev.cachette.scope;

import dev.cachette.record.ScopeLayout;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Keeps a storage from being both synced and refreshed in one open vault. Two devices would spend
 * one refresh token.
 */
public final class ScopeClaims {
  /** Positive for refreshers, and negative for syncs. */
  private final Map<ScopeLayout, Integer> users = new HashMap<>();

  /** Running the result gives the claim up. */
  public synchronized Runnable claim(ScopeLayout layout, boolean forSync) {
    int step = forSync ? -1 : 1;
    if (users.getOrDefault(layout, 0) * step < 0) {
      throw new IllegalStateException(
          "A storage cannot be both synced and refreshed, since two devices would spend one refresh token. Keep tokens in a storage that is not synced.");
    }
    add(layout, step);
    AtomicBoolean held = new AtomicBoolean(true);
    return () -> {
      if (held.getAndSet(false)) {
        add(layout, -step);
      }
    };
  }

  private synchronized void add(ScopeLayout layout, int step) {
    users.merge(layout, step, (count, more) -> count + more == 0 ? null : count + more);
  }
}
