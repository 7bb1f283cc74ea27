package dev.cachette.redis;

import dev.cachette.remote.Registry;

/** The servers that hold a vault. */
interface Deployment {
  /** Returns a way to them, without connecting. */
  PrimarySource primary();

  /** Returns what is equal for deployments whose connections can stand in for each other. */
  Object key();

  /** Names a vault here, without a password. */
  String describe(String vault);

  /** Those that the user's client knows. */
  record OfClient(Registry.Identity key, PrimarySource primary) implements Deployment {
    @Override
    public String describe(String vault) {
      return "Redis vault \"" + vault + "\"";
    }
  }
}
