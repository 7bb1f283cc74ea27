package dev.cachette.record;

import java.util.Locale;

/** One scope of names, and how they map to records. */
public record ScopeLayout(ScopeKind kind, String name) {
  /** Returns the part of a record's id that depends on the entry. */
  public String member(String entryName) {
    return kind.oneRecord() ? "" : entryName;
  }

  /**
   * Returns where the refresh leases of a namespace or bucket are. They are laid out like its
   * items, so that a bucket's leases do not show how many items it has.
   */
  public ScopeLayout leases() {
    return switch (kind) {
      case NAMESPACE -> new ScopeLayout(ScopeKind.NAMESPACE_LEASES, name);
      case BUCKET -> new ScopeLayout(ScopeKind.BUCKET_LEASES, name);
      default -> throw new IllegalStateException("Only users' items are refreshed.");
    };
  }

  /** Returns a scope for Cachette's own use. The purpose has no slash in it. */
  public static ScopeLayout reserved(String purpose, String subject) {
    return new ScopeLayout(ScopeKind.RESERVED, purpose + "/" + subject);
  }

  @Override
  public String toString() {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}
