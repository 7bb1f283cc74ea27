package dev.cachette.sync;

import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import dev.cachette.scope.Draft;
import java.util.HashMap;
import java.util.Map;

/**
 * How far a device has come with one storage.
 *
 * @param seen the latest head that anything here depends on
 * @param done the last round whose units are all applied or listed to retry, or -1 if everything
 *     must be compared
 * @param retry units, with their weights, that could not be applied
 */
record SyncPosition(RemoteUnits.Head seen, long done, Map<String, Integer> retry) {
  static final ScopeLayout STATE = ScopeLayout.reserved("sync-state", "");
  static final SyncPosition START = new SyncPosition(RemoteUnits.Head.NONE, -1, Map.of());

  static SyncPosition read(Draft state, String subject) {
    Entry entry = state.damaged(subject) ? null : state.stored(subject);
    if (entry == null) {
      return START;
    }
    entry.value().requireSchemaAtMost(1);
    WireReader in = new WireReader(entry.value().bytes(), "The state of sync");
    SyncPosition position = new SyncPosition(RemoteUnits.Head.read(in), in.i64(), new HashMap<>());
    RemoteUnits.readNames(in, position.retry);
    return position;
  }

  void write(Draft state, String subject) {
    state.discardIfDamaged(state.id(subject));
    SyncUnit.put(
        state, subject, RemoteUnits.withNames(seen.write(new WireWriter()).i64(done), retry));
  }
}
