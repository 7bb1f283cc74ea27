package dev.cachette.backend;

import dev.cachette.backend.Backend.Session;
import java.time.Duration;

/** A vault in an {@link ObjectStore}. */
record ObjectBackend(ObjectStore store, Duration poll) implements Backend {
  @Override
  public Session connect(Duration timeout) {
    return new ObjectSession(store, poll, timeout);
  }

  @Override
  public String toString() {
    return store.toString();
  }
}
