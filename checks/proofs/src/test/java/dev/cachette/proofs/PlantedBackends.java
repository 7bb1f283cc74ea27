package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.crypto.wire.WireWriter;
import java.time.Duration;
import java.util.List;
import java.util.UUID;

/** Backends filled with given bytes, as another implementation would leave them. */
final class PlantedBackends {
  private PlantedBackends() {}

  static Backend header(byte[] header) {
    Backend backend = Backend.memory();
    put(backend, RecordId.FIRST, header);
    return backend;
  }

  static void put(Backend backend, RecordId id, byte[] bytes) {
    Duration timeout = Duration.ofSeconds(30);
    try (Backend.Session session = backend.connect(timeout)) {
      StoredRecord record = new StoredRecord(id, UUID.randomUUID(), bytes, StoredRecord.NEVER);
      assertTrue(session.commit(new Batch(List.of(), List.of(record), List.of()), timeout));
    }
  }

  /** Appends the checksum that a header ends with. */
  static byte[] withChecksum(byte[] bytes) {
    return new WireWriter().bytes(bytes).bytes(Sha256.of(bytes, bytes.length)).finish();
  }
}
