package dev.cachette.mysql;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.LimitExceededException;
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
import java.util.stream.Collectors;

/** One vault's use of a database. Until the tables are made, the vault reads as empty. */
final class MySqlSession implements Backend.Session {
  private static final Registry<Database> DATABASES =
      new Registry<>(database -> database.pools.close());

  /** What the sessions on one database share. */
  private static final class Database {
    final ServerPools<MySqlConnection> pools = new ServerPools<>();
    final NoticeHub<MySqlChangeLog> notices = new NoticeHub<>(pools.scheduler());
  }

  private final Registry<Database>.Share share;
  private final CallRunner<MySqlConnection> calls;
  private final MySqlTables tables;
  private final MySqlRecords records;
  private volatile Runnable unsubscribe = () -> {};

  MySqlSession(ConnectionSource source, String vault, Duration timeout) {
    String place = source.describe(vault);
    share = DATABASES.join(source.key(), Database::new);
    calls =
        new CallRunner<>(
            place,
            timeout,
            share.value().pools,
            Route.of(() -> MySqlConnection.open(source, timeout, place), source.ownership()));
    tables = new MySqlTables(place);
    records = new MySqlRecords(vault);
  }

  /**
   * The work runs on another thread, since MariaDB's driver cannot abort a connection to a silent
   * server at once.
   */
  static <T> T run(
      CallRunner<MySqlConnection> calls,
      Deadline deadline,
      Function<ServerCall<MySqlConnection>, T> work) {
    return calls.run(
        deadline,
        call ->
            call.aside(
                () -> {
                  call.connection()
                      .limitSilence(Duration.ofNanos(deadline.nanosLeft()).plusSeconds(2));
                  return work.apply(call);
                }));
  }

  private <T> List<T> select(Function<MySqlConnection, List<T>> query) {
    return run(
        calls,
        Deadline.after(calls.timeout()),
        call -> tables.exist(call.connection()) ? query.apply(call.connection()) : List.of());
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return select(connection -> records.read(connection, List.of(id))).stream().findFirst();
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    return select(connection -> records.read(connection, List.copyOf(Set.copyOf(ids)))).stream()
        .collect(Collectors.toMap(StoredRecord::id, record -> record));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return select(connection -> records.scan(connection, first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    return run(calls, Deadline.after(timeout), call -> commit(call, batch));
  }

  private boolean commit(ServerCall<MySqlConnection> call, Batch batch) {
    MySqlConnection connection = call.connection();
    boolean changes = !batch.written().isEmpty();
    if (!tables.exist(connection)) {
      boolean holds = batch.checks().stream().allMatch(check -> check.version() == null);
      if (!holds || !changes) {
        return holds;
      }
    }
    if (!changes && MySqlRecords.checksAtOnce(batch)) {
      return records.hold(connection, batch.checks());
    }
    if (!tables.allExist(connection)) {
      tables.make(connection);
    }
    // A driver may send each byte as two.
    if (batch.puts().stream().anyMatch(put -> 2L * put.bytes().length + 1024 > tables.packet())) {
      throw new LimitExceededException(
          "A value needs more than the server's max_allowed_packet, so nothing was written. Set that to 64M.");
    }
    records.begin(connection);
    boolean holds = records.hold(connection, batch.checks());
    if (holds && changes) {
      records.write(connection, batch);
      call.beginCommit();
      connection.commit();
    } else {
      connection.update("ROLLBACK");
    }
    return holds;
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    unsubscribe =
        share
            .value()
            .notices
            .subscribe(
                new MySqlFollower(calls, tables, records.vault(), listener),
                Deadline.after(calls.timeout()));
  }

  @Override
  public Optional<Instant> serverTime() {
    return run(
            calls,
            Deadline.after(calls.timeout()),
            call ->
                call.connection()
                    .rows(
                        "SELECT TIMESTAMPDIFF(MICROSECOND, '1970-01-01', UTC_TIMESTAMP(3)) AS now",
                        row -> Instant.ofEpochMilli(row.getLong(1) / 1000)))
        .stream()
        .findFirst();
  }

  @Override
  public long purge(long cutoffMillis) {
    for (long count = 0; ; ) {
      List<Batch.Check> due = select(connection -> records.someDue(connection, cutoffMillis));
      if (due.isEmpty()) {
        return count;
      }
      count +=
          commit(
                  new Batch(due, List.of(), due.stream().map(Batch.Check::id).toList()),
                  calls.timeout())
              ? due.size()
              : 0;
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
