package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.timing.Meters;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Counts a vault's calls to its backend, and the gaps in its notices. */
record MeteredSession(Backend.Session session, Meters meters) implements Backend.Session {
  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return meters.reads.time(() -> session.read(id));
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    return meters.reads.time(() -> session.readAll(ids));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return meters.reads.time(() -> session.scan(first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    boolean applied = meters.commits.time(() -> session.commit(batch, timeout));
    if (!applied) {
      meters.conflicts.increment();
    }
    return applied;
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    session.subscribe(
        new Backend.Listener() {
          @Override
          public void changed(Collection<RecordId> ids) {
            listener.changed(ids);
          }

          @Override
          public void lost() {
            if (!meters.noticesLost.getAndSet(true)) {
              meters.noticeGaps.increment();
            }
            listener.lost();
          }

          @Override
          public void reset() {
            meters.noticesLost.set(false);
            listener.reset();
          }
        });
  }

  @Override
  public void checkIntegrity() {
    session.checkIntegrity();
  }

  @Override
  public long purge(long cutoffMillis) {
    return session.purge(cutoffMillis);
  }

  @Override
  public Optional<Instant> serverTime() {
    return session.serverTime();
  }

  @Override
  public void close() {
    session.close();
  }
}
