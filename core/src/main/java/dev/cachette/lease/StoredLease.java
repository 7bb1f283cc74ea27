package dev.cachette.lease;

import dev.cachette.crypto.wire.WireReader;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.scope.Draft;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a lease's entry holds.
 *
 * @param length how long it lasts without being rewritten
 * @param resting whether its work failed, so that nobody is to try again until it runs out
 * @param failures how many times in a row the work has failed
 * @param subject the write id of the value that the work is to replace, or {@link #NO_SUBJECT}
 */
public record StoredLease(
    UUID holder, Duration length, boolean resting, int failures, UUID subject) {
  public static final UUID NO_SUBJECT = new UUID(0, 0);

  /** Returns the lease that is stored under a name, if any is. A damaged one is an error. */
  static @Nullable StoredLease read(Draft leases, String name) {
    Entry entry = leases.own(name);
    return entry == null ? null : of(entry);
  }

  static StoredLease of(Entry entry) {
    entry.value().requireSchemaAtMost(1);
    WireReader in = new WireReader(entry.value().bytes(), "A lease");
    return new StoredLease(in.id(), Duration.ofMillis(in.i64()), in.u8() != 0, in.u31(), in.id());
  }

  /** Stores the lease under a new write id, which is what rivals watch. */
  void write(Draft leases, String name, long expires) {
    byte[] bytes =
        new WireWriter()
            .id(holder)
            .i64(TimeUnit.MILLISECONDS.convert(length))
            .u8(resting ? 1 : 0)
            .u32(failures)
            .id(subject)
            .finish();
    leases.put(name, new EncodedValue(EncodedValue.BYTES, 1, bytes), expires);
  }
}
