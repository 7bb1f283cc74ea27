package dev.cachette.leader;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.codec.ValueFormats;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;

/**
 * A task as it is stored, under its key.
 *
 * @param id tells one submission from another of the same task
 * @param failures how many runs in a row have failed
 */
record StoredTask(Task task, UUID id, long due, int failures) {
  private static final Duration LONGEST_BACKOFF = Duration.ofMinutes(5);

  static StoredTask of(Entry entry) {
    entry.value().requireSchemaAtMost(1);
    WireReader in = new WireReader(entry.value().bytes(), "A task");
    UUID id = in.id();
    long due = in.i64();
    Duration interval = Duration.ofMillis(in.i64());
    int failures = in.u31();
    return new StoredTask(
        new Task(
            in.text16(), entry.name(), new String(in.bytes32(), UTF_8), Duration.ZERO, interval),
        id,
        due,
        failures);
  }

  void write(Draft draft) {
    WireWriter out = new WireWriter().id(id).i64(due).i64(interval()).u32(failures);
    byte[] bytes = out.text16(task.name()).bytes32(ValueFormats.utf8(task.payload())).finish();
    draft.put(task.key(), new EncodedValue(EncodedValue.BYTES, 1, bytes), Entry.NEVER);
  }

  private long interval() {
    return TimeUnit.MILLISECONDS.convert(task.interval);
  }

  /** Returns how many times a repeating task fell due after this one, up to a time. */
  long missedBy(long now) {
    return interval() == 0 ? 0 : Math.max(0, now - due) / interval();
  }

  /** Returns what is left to do after a run, if anything is. */
  Optional<StoredTask> afterRun(boolean failed, long now) {
    if (interval() > 0) {
      return Optional.of(
          new StoredTask(
              task, id, Deadline.plus(due + missedBy(now) * interval(), task.interval), 0));
    }
    long backoff = Math.min(LONGEST_BACKOFF.toMillis(), 1000L << Math.min(failures, 20));
    return failed
        ? Optional.of(new StoredTask(task, id, now + backoff, failures + 1))
        : Optional.empty();
  }
}
