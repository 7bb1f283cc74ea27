package dev.cachette.sync;

import dev.cachette.context.VaultContext;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.scope.StoredScope;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;

/**
 * What a device remembers of its remote: which vault it is, how far its keys have come, and when a
 * round last succeeded.
 */
final class RemotePin {
  private static final String NAME = "remote";

  /** An idle round writes no more often than this. */
  private static final long PRECISION_MILLIS = 60_000;

  private final StoredScope state;
  private final Duration timeout;

  RemotePin(VaultContext local) {
    state = local.scope(SyncPosition.STATE);
    timeout = local.timeout();
  }

  private record Pinned(Checkpoint keys, long succeeded) {}

  private static Optional<Pinned> read(Draft state) {
    Entry entry = state.stored(NAME);
    if (entry == null) {
      return Optional.empty();
    }
    entry.value().requireSchemaAtMost(1);
    WireReader in = new WireReader(entry.value().bytes(), "The state of sync");
    return Optional.of(
        new Pinned(
            new Checkpoint(in.id(), 1, in.u31(), HexFormat.of().formatHex(in.bytes(32))),
            in.i64()));
  }

  Optional<Instant> lastSuccess() {
    return state.transact(
        timeout,
        draft ->
            draft.damaged(NAME)
                ? Optional.empty()
                : read(draft)
                    .map(Pinned::succeeded)
                    .filter(time -> time > 0)
                    .map(Instant::ofEpochMilli));
  }

  /**
   * Moves on to the remote's keys, or returns false if they do not continue the pinned ones.
   *
   * @param succeeded the time of a round's success, or 0
   */
  boolean follow(Keyring remote, long succeeded) {
    return state.transact(
        timeout,
        draft -> {
          if (draft.damaged(NAME)) {
            return false;
          }
          Pinned old = read(draft).orElse(null);
          if (old != null && !remote.hasReached(old.keys())) {
            return false;
          }
          Checkpoint now = remote.checkpoint();
          if (old == null
              || old.keys().epoch() != now.epoch()
              || (succeeded != 0 && Math.abs(succeeded - old.succeeded()) > PRECISION_MILLIS)) {
            SyncUnit.put(
                draft,
                NAME,
                new WireWriter()
                    .id(now.vaultId())
                    .u32(now.epoch())
                    .bytes(HexFormat.of().parseHex(now.linkHash()))
                    .i64(succeeded != 0 || old == null ? succeeded : old.succeeded())
                    .finish());
          }
          return true;
        });
  }

  void forget() {
    state.edit(timeout, draft -> draft.remove(NAME));
  }
}
