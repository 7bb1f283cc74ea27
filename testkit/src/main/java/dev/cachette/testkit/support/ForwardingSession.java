package dev.cachette.testkit.support;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Passes a session's calls on. Tests override one to break it. */
public class ForwardingSession implements Backend.Session {
  private final Backend.Session session;

  public ForwardingSession(Backend.Session session) {
    this.session = session;
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return session.read(id);
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return session.scan(first, last, limit);
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    return session.commit(batch, timeout);
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    session.subscribe(listener);
  }

  @Override
  public long purge(long cutoffMillis) {
    return session.purge(cutoffMillis);
  }

  @Override
  public void close() {
    session.close();
  }
}
