package dev.cachette.crypto.keyring;

import java.util.UUID;

/**
 * A point in the history of a vault's header. It holds no secret.
 *
 * @param linkHash the SHA-256 of the epoch's link, in lower-case hexadecimal
 */
public record Checkpoint(UUID vaultId, long generation, int epoch, String linkHash) {
  static Checkpoint of(Header header, HeaderSecrets secrets) {
    return new Checkpoint(
        header.vaultId(), header.generation(), header.epoch(), secrets.linkHash(header.epoch()));
  }

  /** Whether the clear part of a header leaves it possible that the header is this one or later. */
  public boolean mayLeadTo(Header header) {
    return header.vaultId().equals(vaultId)
        && header.generation() >= generation
        && header.epoch() >= epoch;
  }

  boolean leadsTo(Header header, HeaderSecrets secrets) {
    return mayLeadTo(header) && secrets.linkHash(epoch).equals(linkHash);
  }
}
