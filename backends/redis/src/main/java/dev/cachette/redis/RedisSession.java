package dev.cachette.redis;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.Registry;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** One vault's use of Redis. */
final class RedisSession implements Backend.Session {
  private final Registry<RedisServers>.Share share;
  private final RedisConnector connector;
  private final RedisRecords records;
  private final ServerInfo info = new ServerInfo();
  private final CallRunner<RedisConnection> calls;
  private volatile Runnable unsubscribe = () -> {};

  RedisSession(
      Deployment deployment, String vault, String place, AcceptedRisks accepted, Duration timeout) {
    records = new RedisRecords(vault, place);
    share = RedisServers.ALL.join(deployment.key(), () -> new RedisServers(deployment.primary()));
    connector = new RedisConnector(share.value(), records.slot(), place, accepted, timeout);
    calls = new CallRunner<>(place, timeout, share.value().pools, connector);
  }

  private <T> T ask(Function<RedisConnection, T> request) {
    return calls.ask(connection -> request.apply(connector.vetted(connection)));
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    List<StoredRecord> found = ask(connection -> records.read(connection, List.of(id)));
    return found.isEmpty() ? Optional.empty() : Optional.of(found.get(0));
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    Map<RecordId, StoredRecord> found = new HashMap<>();
    ask(connection -> records.read(connection, List.copyOf(ids)))
        .forEach(record -> found.put(record.id(), record));
    return found;
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return ask(connection -> records.scan(connection, first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    return calls.run(
        Deadline.after(timeout),
        call -> {
          RedisConnection connection = connector.vetted(call.connection());
          if (batch.puts().isEmpty() && batch.deletes().isEmpty()) {
            return records.hold(connection, batch.checks());
          }
          call.beginWrite();
          return records.commit(connection, batch);
        });
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    unsubscribe =
        share
            .value()
            .notices
            .subscribe(
                new ChannelFollower(calls, records, listener), Deadline.after(calls.timeout()));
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
      deleted = ask(connection -> records.deleteSomeDue(connection, cutoffMillis));
      count += deleted;
    } while (deleted == RedisRecords.PURGE_PAGE);
    return count;
  }

  @Override
  public void close() {
    try (share;
        calls) {
      unsubscribe.run();
    }
  }
}
