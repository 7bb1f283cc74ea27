package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.Batch;
import dev.cachette.backend.Batch.Check;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.support.Await;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A fresh backend with two sessions for each test of the backend contract. */
abstract class BackendCases {
  static final RecordId A = id(1, 1);
  static final RecordId B = id(1, 2);
  static final RecordId C = id(0x90, 3);

  private final List<Session> sessions = new CopyOnWriteArrayList<>();
  final Supplier<Backend> backends;
  Backend backend;
  Session one;
  Session other;

  BackendCases(Supplier<Backend> backends) {
    this.backends = backends;
  }

  @BeforeEach
  final void connectTwice() {
    backend = backends.get();
    one = connect(backend);
    other = connect(backend);
  }

  @AfterEach
  final void closeSessions() {
    sessions.forEach(Session::close);
  }

  final Session connect(Backend place) {
    Session session = place.connect(Await.PATIENCE);
    sessions.add(session);
    return session;
  }

  final List<RecordId> ids(RecordId first, RecordId last, int limit) {
    List<RecordId> ids = new ArrayList<>();
    for (List<StoredRecord> page : FaultyBackend.scanAll(other, first, last, limit)) {
      assertTrue(page.size() <= limit, "A page is over its limit");
      page.forEach(record -> ids.add(record.id()));
    }
    return ids;
  }

  static boolean commit(
      Session session, List<Check> checks, List<StoredRecord> puts, List<RecordId> deletes) {
    return session.commit(new Batch(checks, puts, deletes), Await.PATIENCE);
  }

  static boolean holds(Session session, Check... checks) {
    return commit(session, List.of(checks), List.of(), List.of());
  }

  static void put(Session session, StoredRecord... records) {
    assertTrue(commit(session, List.of(), List.of(records), List.of()));
  }

  static RecordId id(int group, int member) {
    return RecordId.of(
        ByteBuffer.allocate(RecordId.LENGTH).put((byte) group).putInt(16, member).array());
  }

  static StoredRecord record(RecordId id, int number) {
    return new StoredRecord(
        id, UUID.randomUUID(), ByteBuffer.allocate(4).putInt(number).array(), StoredRecord.NEVER);
  }

  static StoredRecord expiring(RecordId id, long hint) {
    return new StoredRecord(id, UUID.randomUUID(), new byte[4], hint);
  }

  static int number(StoredRecord record) {
    return ByteBuffer.wrap(record.bytes()).getInt();
  }

  static int number(Session session, RecordId id) {
    return number(session.read(id).orElseThrow());
  }

  static void assertSameRecord(StoredRecord expected, StoredRecord actual) {
    assertEquals(
        List.of(expected.id(), expected.version(), expected.expiryHint()),
        List.of(actual.id(), actual.version(), actual.expiryHint()));
    assertArrayEquals(expected.bytes(), actual.bytes());
  }
}
