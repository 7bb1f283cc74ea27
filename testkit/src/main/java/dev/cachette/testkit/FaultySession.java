package dev.cachette.testkit;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.FaultyBackend.Call;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Routes a session's calls and notices through a {@link FaultyBackend}. */
final class FaultySession implements Backend.Session {
  private final Backend.Session session;
  private final FaultyBackend faults;

  FaultySession(Backend.Session session, FaultyBackend faults) {
    this.session = session;
    this.faults = faults;
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return faults.make(Call.READ, () -> session.read(id));
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    return faults.make(Call.READ, () -> session.readAll(ids));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return faults.make(Call.SCAN, () -> session.scan(first, last, limit));
  }

  @Override
  public void checkIntegrity() {
    faults.make(
        Call.SCAN,
        () -> {
          session.checkIntegrity();
          return true;
        });
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    faults.timeOutIfSlowerThan(timeout);
    return faults.make(Call.COMMIT, () -> session.commit(batch, timeout));
  }

  @Override
  public long purge(long cutoffMillis) {
    return faults.make(Call.PURGE, () -> session.purge(cutoffMillis));
  }

  /** It is not one of the calls that are counted, so an armed fault passes it by. */
  @Override
  public Optional<Instant> serverTime() {
    return session.serverTime();
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    faults.make(
        Call.SUBSCRIBE,
        () -> {
          if (faults.listeners().put(this, listener) == null) {
            session.subscribe(new Filter());
          }
          return true;
        });
  }

  @Override
  public void close() {
    faults.listeners().remove(this);
    session.close();
  }

  private final class Filter implements Backend.Listener {
    @Override
    public void changed(Collection<RecordId> ids) {
      pass(listener -> listener.changed(ids));
    }

    @Override
    public void lost() {
      pass(Backend.Listener::lost);
    }

    @Override
    public void reset() {
      pass(Backend.Listener::reset);
    }

    private void pass(Consumer<Backend.Listener> notice) {
      Backend.Listener listener = faults.listeners().get(FaultySession.this);
      if (listener != null && !faults.deaf()) {
        notice.accept(listener);
      }
    }
  }
}
