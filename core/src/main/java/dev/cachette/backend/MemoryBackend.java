package dev.cachette.backend;

import dev.cachette.backend.Backend.Session;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Records in a sorted map, under one lock. */
final class MemoryBackend implements Backend {

  private final NavigableMap<RecordId, StoredRecord> records = new TreeMap<>();
  private final Map<Session, Listener> listeners = new ConcurrentHashMap<>();

  @Override
  public Session connect(Duration timeout) {
    return new MemorySession();
  }

  @Override
  public String toString() {
    return "memory";
  }

  private final class MemorySession implements Session {
    private volatile boolean closed;

    @Override
    public Optional<StoredRecord> read(RecordId id) {
      return locked(() -> Optional.ofNullable(records.get(id))).map(SortedRecords::copy);
    }

    @Override
    public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
      return locked(() -> SortedRecords.scan(records, first, last, limit));
    }

    @Override
    public boolean commit(Batch batch, Duration timeout) {
      boolean applied = locked(() -> apply(batch));
      List<RecordId> written = batch.written();
      if (applied && !written.isEmpty()) {
        listeners.values().forEach(listener -> listener.changed(written));
      }
      return applied;
    }

    private boolean apply(Batch batch) {
      if (!SortedRecords.hold(records, batch.checks())) {
        return false;
      }
      List<StoredRecord> copies = batch.puts().stream().map(SortedRecords::copy).toList();
      copies.forEach(put -> records.put(put.id(), put));
      batch.deletes().forEach(records::remove);
      return true;
    }

    @Override
    public void subscribe(Listener listener) {
      requireOpen();
      listeners.put(this, listener);
    }

    @Override
    public long purge(long cutoffMillis) {
      return locked(
          () -> {
            int before = records.size();
            records.values().removeIf(record -> SortedRecords.due(record, cutoffMillis));
            return before - records.size();
          });
    }

    @Override
    public void close() {
      closed = true;
      listeners.remove(this);
    }

    private <T> T locked(Supplier<T> action) {
      requireOpen();
      synchronized (records) {
        return action.get();
      }
    }

    private void requireOpen() {
      if (closed) {
        throw new IllegalStateException("The vault is closed.");
      }
    }
  }
}
