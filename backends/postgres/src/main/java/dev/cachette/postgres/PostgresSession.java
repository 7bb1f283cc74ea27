package dev.cachette.postgres;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.CallRunner;
import dev.cachette.remote.ConnectionSource;
import dev.cachette.remote.NoticeHub;
import dev.cachette.remote.Registry;
import dev.cachette.remote.Route;
import dev.cachette.remote.ServerCall;
import dev.cachette.remote.ServerPools;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** One vault's use of a database. Until the tables are made, the vault reads as empty. */
final class PostgresSession implements Backend.Session {
  /** About what an id and its fields add to a request. */
  private static final long ID_BYTES = 100;

  /** A request up to this size never blocks in being sent. */
  private static final long SOCKET_BUFFER = 16_384;

  private static final Registry<Database> DATABASES =
      new Registry<>(database -> database.pools().close());

  /** What the sessions on one database share. */
  private record Database(
      ServerPools<PostgresConnection> pools, NoticeHub<PostgresChangeLog> notices) {
    static Database make() {
      ServerPools<PostgresConnection> pools = new ServerPools<>();
      return new Database(pools, new NoticeHub<>(pools.scheduler()));
    }
  }

  private final Registry<Database>.Share share;
  private final CallRunner<PostgresConnection> calls;
  private final PostgresTables tables;
  private final String vault;
  private final PostgresReads reads;
  private final PostgresWrites writes;
  private final boolean polling;
  private volatile Runnable unsubscribe = () -> {};

  PostgresSession(
      ConnectionSource source, String vault, String place, boolean polling, Duration timeout) {
    share = DATABASES.join(source.key(), Database::make);
    calls =
        new CallRunner<>(
            place,
            timeout,
            share.value().pools(),
            Route.of(() -> PostgresConnection.open(source, timeout, place), source.ownership()));
    tables = new PostgresTables(place);
    this.vault = vault;
    reads = new PostgresReads(vault);
    writes = new PostgresWrites(vault);
    this.polling = polling;
  }

  private <T> List<T> select(Function<PostgresConnection, List<T>> query) {
    return calls.ask(connection -> tables.exist(connection) ? query.apply(connection) : List.of());
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return select(connection -> reads.read(connection, id)).stream().findFirst();
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    List<StoredRecord> found =
        calls.run(
            Deadline.after(calls.timeout()),
            call ->
                tables.exist(call.connection())
                    ? send(
                        call,
                        ID_BYTES * ids.size(),
                        () -> reads.readAll(call.connection(), Set.copyOf(ids)))
                    : List.of());
    return found.stream().collect(Collectors.toMap(StoredRecord::id, record -> record));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return select(connection -> reads.scan(connection, first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    boolean changes = !batch.puts().isEmpty() || !batch.deletes().isEmpty();
    return calls.run(
        Deadline.after(timeout),
        call -> {
          PostgresConnection connection = call.connection();
          if (!tables.exist(connection)) {
            boolean holds = batch.checks().stream().allMatch(check -> check.version() == null);
            if (!holds || !changes) {
              return holds;
            }
            tables.make(connection);
          }
          if (!changes) {
            return send(call, size(batch), () -> writes.hold(connection, batch.checks()));
          }
          call.beginWrite();
          return applied(send(call, size(batch), () -> writes.commit(connection, batch))) > 0;
        });
  }

  private static long size(Batch batch) {
    return ID_BYTES * (batch.checks().size() + batch.puts().size() + batch.deletes().size())
        + batch.puts().stream().mapToLong(put -> put.bytes().length).sum();
  }

  private static <T> T send(ServerCall<PostgresConnection> call, long bytes, Supplier<T> exchange) {
    return bytes > SOCKET_BUFFER ? call.aside(exchange) : exchange.get();
  }

  private long applied(PostgresWrites.WriteResult outcome) {
    tables.requireLayout(outcome.layout());
    return outcome.applied();
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    unsubscribe =
        share
            .value()
            .notices()
            .subscribe(
                new RingFollower(calls, tables, vault, listener, polling),
                Deadline.after(calls.timeout()));
  }

  @Override
  public Optional<Instant> serverTime() {
    return Optional.of(calls.ask(PostgresReads::time));
  }

  @Override
  public long purge(long cutoffMillis) {
    long count = 0;
    while (true) {
      List<RecordId> due = select(connection -> reads.someDue(connection, cutoffMillis));
      if (!due.isEmpty()) {
        count +=
            applied(calls.ask(connection -> writes.deleteIfDue(connection, due, cutoffMillis)));
      }
      if (due.size() < PostgresReads.PURGE_PAGE) {
        return count;
      }
    }
  }

  @Override
  public void close() {
    try (share;
        calls) {
      unsubscribe.run();
    }
  }
}
