package dev.cachette.redis;

import java.time.Duration;

/** The servers that hold a vault. */
interface Deployment {
  /** Returns one session's way to them, without connecting. */
  PrimarySource primary(Duration timeout);

  /** Names a vault here, without a password. */
  String describe(String vault);

  /** Those that the user's client knows. */
  record OfClient(PrimarySource shared) implements Deployment {
    @Override
    public PrimarySource primary(Duration timeout) {
      return shared;
    }

    @Override
    public String describe(String vault) {
      return "Redis vault \"" + vault + "\"";
    }
  }
}
