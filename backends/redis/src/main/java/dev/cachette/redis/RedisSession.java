package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.Calls;
import dev.cachette.remote.Follower;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One vault's use of Redis. */
final class RedisSession implements Backend.Session {
  private final Connector connector;
  private final Records records;
  private final ServerInfo info = new ServerInfo();
  private final Calls<RedisLink> calls;
  private volatile @Nullable Follower follower;

  RedisSession(Connector connector, Records records, Duration timeout) {
    this.connector = connector;
    this.records = records;
    calls = connector.calls(timeout);
  }

  private <T> T ask(Function<RedisLink, T> request) {
    return calls.ask(link -> request.apply(connector.vetted(link)));
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    List<StoredRecord> found = ask(link -> records.read(link, List.of(id)));
    return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    Map<RecordId, StoredRecord> found = new HashMap<>();
    ask(link -> records.read(link, List.copyOf(ids)))
        .forEach(record -> found.put(record.id(), record));
    return found;
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return ask(link -> records.scan(link, first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    return calls.run(
        Deadline.after(timeout),
        call -> {
          RedisLink link = connector.vetted(call.link());
          if (batch.puts().isEmpty() && batch.deletes().isEmpty()) {
            return records.hold(link, batch.checks());
          }
          call.beginWrite();
          return records.commit(link, batch);
        });
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    follower =
        new Follower(
            calls, deadline -> new Subscriber(calls, records, info, listener, deadline), listener);
  }

  @Override
  public Optional<Instant> serverTime() {
    return ask(info::time);
  }

  @Override
  public long purge(long cutoffMillis) {
    long count = 0;
    long deleted;
    do {
      deleted = ask(link -> records.deleteSomeDue(link, cutoffMillis));
      count += deleted;
    } while (deleted == Records.PURGE_PAGE);
    return count;
  }

  @Override
  public void close() {
    try (connector;
        calls) {
      Optional.ofNullable(follower).ifPresent(Follower::close);
    }
  }
}
