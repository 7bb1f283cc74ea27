package dev.cachette.remote;

/** How long a session holds on to a connection between calls. */
public enum ConnectionOwnership {
  /** It is the session's own, and is closed after a minute without use. */
  OWNED,

  /** It is from someone else's pool, and goes back a tenth of a second after it was taken. */
  BORROWED;

  boolean over(long nanosHeld, long nanosIdle) {
    return this == OWNED ? nanosIdle > 60_000_000_000L : nanosHeld > 100_000_000;
  }
}
