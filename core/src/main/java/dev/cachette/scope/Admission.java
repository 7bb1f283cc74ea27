package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.seal.MemoryReservation;
import dev.cachette.timing.Deadline;
import java.util.HashMap;
import java.util.Map;

/** What a transaction waits for and then keeps through all its tries: its turns, and memory. */
final class Admission implements AutoCloseable {
  final Deadline deadline;
  final MemoryReservation memory;
  private final WriteQueue queue;
  private final Map<RecordId, Runnable> turns = new HashMap<>(2);

  Admission(WriteQueue queue, Deadline deadline) {
    this.queue = queue;
    this.deadline = deadline;
    memory = new MemoryReservation(() -> deadline);
  }

  /** A transaction queues for the first record that it reads, which is usually its only one. */
  void queueForFirst(RecordId id) {
    if (turns.isEmpty()) {
      queueFor(id);
    }
  }

  void queueFor(RecordId id) {
    turns.computeIfAbsent(id, key -> queue.take(id, deadline));
  }

  @Override
  public void close() {
    turns.values().forEach(Runnable::run);
    memory.close();
  }
}
