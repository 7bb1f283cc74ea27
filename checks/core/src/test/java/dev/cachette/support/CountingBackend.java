package dev.cachette.support;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.support.ForwardingSession;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the reads that every thread makes of a backend. */
public final class CountingBackend implements Backend {
  public final AtomicInteger reads = new AtomicInteger();
  public final AtomicInteger recordsRead = new AtomicInteger();
  private final Backend backend;

  public CountingBackend(Backend backend) {
    this.backend = backend;
  }

  @Override
  public Session connect(Duration timeout) {
    Session session = backend.connect(timeout);
    return new ForwardingSession(session) {
      @Override
      public Optional<StoredRecord> read(RecordId id) {
        reads.incrementAndGet();
        recordsRead.incrementAndGet();
        return super.read(id);
      }

      @Override
      public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
        reads.incrementAndGet();
        recordsRead.addAndGet(ids.size());
        return session.readAll(ids);
      }
    };
  }
}
