package dev.cachette.postgres;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.remote.Call;
import dev.cachette.remote.Calls;
import dev.cachette.remote.Follower;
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
import org.jspecify.annotations.Nullable;

/** One vault's use of a database. Until the tables are made, the vault reads as empty. */
final class PostgresSession implements Backend.Session {
  /** About what an id and its fields add to a request. */
  private static final long ID_BYTES = 100;

  /** A request up to this size never blocks in being sent. */
  private static final long SOCKET_BUFFER = 16_384;

  private final Calls<PostgresLink> calls;
  private final Tables tables;
  private final String vault;
  private final Reads reads;
  private final Writes writes;
  private final boolean polling;
  private volatile @Nullable Follower follower;

  PostgresSession(Calls<PostgresLink> calls, Tables tables, String vault, boolean polling) {
    this.calls = calls;
    this.tables = tables;
    this.vault = vault;
    reads = new Reads(vault);
    writes = new Writes(vault);
    this.polling = polling;
  }

  private <T> List<T> select(Function<PostgresLink, List<T>> query) {
    return calls.ask(link -> tables.exist(link) ? query.apply(link) : List.of());
  }

  @Override
  public Optional<StoredRecord> read(RecordId id) {
    return select(link -> reads.read(link, id)).stream().findFirst();
  }

  @Override
  public Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
    List<StoredRecord> found =
        calls.run(
            Deadline.after(calls.timeout()),
            call ->
                tables.exist(call.link())
                    ? send(
                        call,
                        ID_BYTES * ids.size(),
                        () -> reads.readAll(call.link(), Set.copyOf(ids)))
                    : List.of());
    return found.stream().collect(Collectors.toMap(StoredRecord::id, record -> record));
  }

  @Override
  public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
    return select(link -> reads.scan(link, first, last, limit));
  }

  @Override
  public boolean commit(Batch batch, Duration timeout) {
    boolean changes = !batch.puts().isEmpty() || !batch.deletes().isEmpty();
    return calls.run(
        Deadline.after(timeout),
        call -> {
          PostgresLink link = call.link();
          if (!tables.exist(link)) {
            boolean holds = batch.checks().stream().allMatch(check -> check.version() == null);
            if (!holds || !changes) {
              return holds;
            }
            tables.make(link);
          }
          if (!changes) {
            return send(call, size(batch), () -> writes.hold(link, batch.checks()));
          }
          call.beginWrite();
          return applied(send(call, size(batch), () -> writes.commit(link, batch))) > 0;
        });
  }

  private static long size(Batch batch) {
    return ID_BYTES * (batch.checks().size() + batch.puts().size() + batch.deletes().size())
        + batch.puts().stream().mapToLong(put -> put.bytes().length).sum();
  }

  private static <T> T send(Call<PostgresLink> call, long bytes, Supplier<T> exchange) {
    return bytes > SOCKET_BUFFER ? call.aside(exchange) : exchange.get();
  }

  private long applied(Writes.Outcome outcome) {
    tables.requireLayout(outcome.layout());
    return outcome.applied();
  }

  @Override
  public void subscribe(Backend.Listener listener) {
    follower =
        new Follower(
            calls,
            deadline -> new ChangeLog(calls, tables, vault, listener, polling, deadline),
            listener);
  }

  @Override
  public Optional<Instant> serverTime() {
    return Optional.of(calls.ask(Reads::time));
  }

  @Override
  public long purge(long cutoffMillis) {
    long count = 0;
    while (true) {
      List<RecordId> due = select(link -> reads.someDue(link, cutoffMillis));
      if (!due.isEmpty()) {
        count += applied(calls.ask(link -> writes.deleteIfDue(link, due, cutoffMillis)));
      }
      if (due.size() < Reads.PURGE_PAGE) {
        return count;
      }
    }
  }

  @Override
  public void close() {
    try (calls) {
      Optional.ofNullable(follower).ifPresent(Follower::close);
    }
  }
}
