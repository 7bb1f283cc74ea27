package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.Batch.Check;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.support.Await;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Commits and purges that overlap. */
abstract class BackendRaceCases extends BackendCases {
  BackendRaceCases(Supplier<Backend> backends) {
    super(backends);
  }

  @Test
  void purgeNeverTakesARecordThatIsRenewedMeanwhile() {
    for (int round = 0; round < 20; round++) {
      put(one, expiring(A, 5));
      Await.together(
          2,
          thread -> {
            if (thread == 0) {
              other.purge(10);
            } else {
              put(one, record(A, 1));
            }
          });
      assertTrue(one.read(A).isPresent());
    }
  }

  @Test
  void checkedIncrementsFromManySessionsAllCount() {
    Await.together(
        4,
        thread -> {
          Session session = connect(backend);
          for (int done = 0; done < 25; ) {
            Optional<StoredRecord> old = session.read(A);
            int next = old.map(BackendCases::number).orElse(0) + 1;
            done +=
                commit(
                        session,
                        List.of(new Check(A, old.map(StoredRecord::version).orElse(null))),
                        List.of(record(A, next)),
                        List.of())
                    ? 1
                    : 0;
          }
        });
    assertEquals(100, number(one, A));
  }

  @Test
  void ofTwoCommitsThatEachNeedTheOthersRecordAbsentExactlyOneApplies() {
    for (int round = 0; round < 50; round++) {
      List<RecordId> pair = List.of(id(3, round), id(4, round));
      Await.together(
          2,
          thread ->
              commit(
                  thread == 0 ? one : other,
                  List.of(new Check(pair.get(1 - thread), null)),
                  List.of(record(pair.get(thread), 1)),
                  List.of()));
      assertEquals(1, one.readAll(pair).size());
    }
  }

  @Test
  void batchesInOppositeOrdersAreNeverSeenHalfApplied() {
    put(one, record(A, 0), record(B, 0));
    Await.together(
        3,
        thread -> {
          for (int round = 1; round <= 30; round++) {
            if (thread < 2) {
              put(
                  one,
                  record(thread == 0 ? A : B, 2 * round + thread),
                  record(thread == 0 ? B : A, 2 * round + thread));
              continue;
            }
            StoredRecord a = other.read(A).orElseThrow();
            StoredRecord b = other.read(B).orElseThrow();
            assertTrue(
                number(a) == number(b)
                    || !holds(other, new Check(A, a.version()), new Check(B, b.version())));
          }
        });
    assertEquals(number(one, A), number(one, B));
  }
}
