package dev.cachette.redis;

/** The settings of a server that the user has chosen to live with. */
record AcceptedRisks(boolean eviction, boolean noPersistence) {
  static final AcceptedRisks NONE = new AcceptedRisks(false, false);
}
