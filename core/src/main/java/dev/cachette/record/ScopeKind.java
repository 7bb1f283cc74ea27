package dev.cachette.record;

import dev.cachette.error.NewerFormatException;

/** What a scope is for. The code is stored, and goes into the ids of its records. */
public enum ScopeKind {
  NAMESPACE(1, false),
  BUCKET(2, true),
  NAMESPACE_LEASES(3, false),
  BUCKET_LEASES(4, true),
  RESERVED(5, false);

  private final int code;
  private final boolean oneRecord;

  ScopeKind(int code, boolean oneRecord) {
    this.code = code;
    this.oneRecord = oneRecord;
  }

  public int code() {
    return code;
  }

  /** Whether all entries share a record, instead of having one each. */
  public boolean oneRecord() {
    return oneRecord;
  }

  public boolean holdsLeases() {
    return this == NAMESPACE_LEASES || this == BUCKET_LEASES;
  }

  static ScopeKind of(int code) {
    for (ScopeKind kind : values()) {
      if (kind.code == code) {
        return kind;
      }
    }
    throw new NewerFormatException(
        "A record is of kind " + code + ", which this Cachette does not know. Upgrade Cachette.");
  }
}
