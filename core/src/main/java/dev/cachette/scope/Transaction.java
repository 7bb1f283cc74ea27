package dev.cachette.scope;

import static java.util.Objects.requireNonNull;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.record.Layout;
import dev.cachette.seal.Opened;
import dev.cachette.timing.Deadline;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;

/** One try at a transaction: the records it has read, and the drafts that it will commit. */
final class Transaction implements AutoCloseable {
  private final Host host;
  private final Deadline deadline;
  private final Consumer<RecordId> beforeFirstRead;
  private final Map<RecordId, Read> reads = new HashMap<>();
  private final Map<Layout, Draft> drafts = new LinkedHashMap<>();

  private Transaction(Host host, Deadline deadline, Consumer<RecordId> beforeFirstRead) {
    this.host = host;
    this.deadline = deadline;
    this.beforeFirstRead = beforeFirstRead;
  }

  static <R> R run(StoredScope scope, Deadline deadline, Function<Draft, R> body) {
    Host host = scope.host();
    host.background().requireOpen();
    List<Runnable> turn = new ArrayList<>(1);
    Consumer<RecordId> takeTurn =
        id -> {
          if (turn.isEmpty()) {
            turn.add(host.turns().take(id, deadline));
          }
        };
    try {
      for (int conflicts = 0; ; deadline.backOff(conflicts++)) {
        deadline.left();
        long correction = host.clock().confirm();
        try (Transaction transaction = new Transaction(host, deadline, takeTurn)) {
          R result;
          Writes writes;
          try {
            result = body.apply(transaction.draft(scope));
            writes = transaction.prepare();
          } catch (BackendUnavailableException
              | OperationTimeoutException
              | OperationInterruptedException e) {
            throw e;
          } catch (RuntimeException e) {
            // A failure counts only if the state that caused it ever existed.
            if (transaction.reads.isEmpty() || transaction.commit(new Writes())) {
              throw e;
            }
            continue;
          }
          // If the system clock was set meanwhile, the body may have gone by the wrong time.
          if (host.clock().confirm() == correction && transaction.commit(writes)) {
            return result;
          }
        }
      }
    } finally {
      turn.forEach(Runnable::run);
    }
  }

  Draft draft(StoredScope scope) {
    return drafts.computeIfAbsent(scope.layout(), layout -> new Draft(this, scope));
  }

  Read read(RecordId id, Draft owner) {
    fetch(Map.of(id, owner));
    return requireNonNull(reads.get(id));
  }

  /** Reads in one call those of the records that have not been read yet, each for its draft. */
  void fetch(Map<RecordId, Draft> owners) {
    List<RecordId> unread = new ArrayList<>(owners.keySet());
    unread.removeIf(reads::containsKey);
    if (unread.isEmpty()) {
      return;
    }
    beforeFirstRead.accept(unread.get(0));
    for (Opened record : host.records().readAll(unread)) {
      Draft owner = requireNonNull(owners.get(record.id()));
      reads.put(record.id(), Read.of(record, owner.layout(), owner::id));
    }
  }

  private Writes prepare() {
    Map<RecordId, Draft> touched = new LinkedHashMap<>();
    drafts.values().forEach(draft -> draft.touched().forEach(id -> touched.put(id, draft)));
    fetch(touched);
    Writes writes = new Writes();
    drafts.values().forEach(draft -> draft.addTo(writes));
    return writes;
  }

  private boolean commit(Writes writes) {
    List<Batch.Check> checks = new ArrayList<>(reads.size());
    reads.values().forEach(read -> checks.add(read.unchanged()));
    List<UUID> replaced = host.records().notices().anyoneListening() ? writes.replaced : List.of();
    host.authorship().replacing(replaced);
    boolean committed = false;
    try {
      committed = host.records().commit(checks, writes.puts, writes.deletes, deadline);
      return committed;
    } finally {
      writes.puts.forEach(put -> Wipe.bytes(put.plaintext()));
      if (!committed) {
        host.authorship().didNotReplace(replaced);
      }
    }
  }

  @Override
  public void close() {
    drafts.values().forEach(Draft::end);
    for (Read read : reads.values()) {
      if (read.content() != null) {
        read.content().release();
      }
    }
  }
}
