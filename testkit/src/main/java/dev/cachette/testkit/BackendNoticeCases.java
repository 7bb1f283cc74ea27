package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.support.Await;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What listeners are told. A reset may always stand in for a list of ids. */
abstract class BackendNoticeCases extends BackendCases {
  private final Set<RecordId> told = ConcurrentHashMap.newKeySet();
  private volatile boolean wasReset;

  BackendNoticeCases(Supplier<Backend> backends) {
    super(backends);
  }

  @BeforeEach
  final void listen() {
    other.subscribe(
        new Backend.Listener() {
          @Override
          public void changed(Collection<RecordId> ids) {
            told.addAll(ids);
          }

          @Override
          public void lost() {}

          @Override
          public void reset() {
            wasReset = true;
          }
        });
  }

  @Test
  void listenerHearsOfPutsAndDeletesByAnySession() {
    for (Session writer : List.of(one, other)) {
      expectNotice(List.of(A), () -> put(writer, record(A, 1)));
      expectNotice(List.of(A), () -> assertTrue(commit(writer, List.of(), List.of(), List.of(A))));
    }
  }

  @Test
  void listenerHearsOfEveryRecordOfALargeBatch() {
    List<RecordId> ids = IntStream.range(0, 600).mapToObj(i -> id(5, i)).toList();
    expectNotice(
        ids, () -> put(one, ids.stream().map(id -> record(id, 1)).toArray(StoredRecord[]::new)));
  }

  @Test
  void recordCanBeReadOnceItIsToldOf() {
    for (int round = 0; round < 5; round++) {
      RecordId id = id(6, round);
      wasReset = false;
      Await.together(
          2,
          thread -> {
            if (thread == 0) {
              put(one, record(id, 1));
            } else {
              Await.until("the listener is told", () -> wasReset || told.contains(id));
              assertTrue(
                  !told.contains(id) || other.read(id).isPresent(),
                  "The notice came before the record");
            }
          });
    }
  }

  private void expectNotice(List<RecordId> ids, Runnable write) {
    told.clear();
    wasReset = false;
    write.run();
    Await.until("the listener is told", () -> wasReset || told.containsAll(ids));
  }
}
