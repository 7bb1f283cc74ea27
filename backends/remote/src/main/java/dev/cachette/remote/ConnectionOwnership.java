package dev.cachette.remote;

/** How long a pool holds on to a connection. */
public enum ConnectionOwnership {
  /** It is ours, and is closed after a minute without use. */
  OWNED,
  /**
   * It is from a pool of ours that follows failovers, so it goes back after a tenth of a second.
   */
  RENEWED,
  /**
   * It is from the user's pool. For a tenth of a second it passes from call to call. At most one is
   * idle, for a moment.
   */
  BORROWED,
  /** It may lead to any server, so it serves only the call that it was opened for. */
  SINGLE_USE;

  boolean over(long nanosHeld, long nanosIdle) {
    return this == OWNED
        ? nanosIdle > 60_000_000_000L
        : this == SINGLE_USE || nanosHeld > 100_000_000;
  }
}
