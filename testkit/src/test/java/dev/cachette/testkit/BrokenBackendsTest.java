package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Backend.Session;
import dev.cachette.backend.Batch;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.testkit.support.Await;
import dev.cachette.testkit.support.ForwardingSession;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** The backend and storage contracts catch each of these. */
class BrokenBackendsTest {
  private static final String MODEL = "vaultBehavesAsAMapWhateverHappensToItsKeys";

  private static UnaryOperator<Session> flaw = session -> session;

  static class Subject extends BackendSuite {
    @Override
    protected Backend newBackend() {
      Backend sound = Backend.memory();
      return timeout -> flaw.apply(sound.connect(timeout));
    }
  }

  private static AssertionError caught(String test, UnaryOperator<Session> broken) {
    flaw = broken;
    return Verdict.failureOf(Subject.class, test);
  }

  private static UnaryOperator<Session> committing(BiPredicate<Session, Batch> commit) {
    return session ->
        new ForwardingSession(session) {
          @Override
          public boolean commit(Batch batch, Duration timeout) {
            return commit.test(session, batch);
          }
        };
  }

  private static boolean apply(
      Session session, List<Batch.Check> checks, List<StoredRecord> puts, List<RecordId> deletes) {
    return session.commit(new Batch(checks, puts, deletes), Await.PATIENCE);
  }

  private static UnaryOperator<Session> storing(
      BiFunction<Session, StoredRecord, StoredRecord> change) {
    return committing(
        (session, batch) ->
            apply(
                session,
                batch.checks(),
                batch.puts().stream().map(put -> change.apply(session, put)).toList(),
                batch.deletes()));
  }

  private static UnaryOperator<Session> checkingOnly(BiPredicate<Batch, Batch.Check> kept) {
    return committing(
        (session, batch) ->
            apply(
                session,
                batch.checks().stream().filter(check -> kept.test(batch, check)).toList(),
                batch.puts(),
                batch.deletes()));
  }

  @Test
  void halfAppliedBatch() {
    caught(
        "batchAppliesWholeOrNotAtAll",
        committing(
            (session, batch) ->
                apply(session, List.of(), List.of(), batch.deletes())
                    && apply(session, batch.checks(), batch.puts(), List.of())));
  }

  @Test
  void reusedVersion() {
    caught(
        "checkHoldsOnlyForTheLatestVersion",
        storing(
            (session, put) ->
                new StoredRecord(
                    put.id(),
                    session.read(put.id()).orElse(put).version(),
                    put.bytes(),
                    put.expiryHint())));
  }

  @Test
  void checksOfAbsenceIgnored() {
    caught(
        "checkHoldsOnlyForTheLatestVersion",
        checkingOnly((batch, check) -> check.version() != null));
  }

  @Test
  void checksOfUnwrittenRecordsIgnored() {
    caught(
        "batchAppliesWholeOrNotAtAll",
        checkingOnly((batch, check) -> batch.written().contains(check.id())));
  }

  /** The barrier holds each commit in the gap that such a backend leaves to chance. */
  @Test
  void checksMadeBeforeTheLockIsTaken() {
    Phaser bothChecked = new Phaser(2);
    caught(
        "ofTwoCommitsThatEachNeedTheOthersRecordAbsentExactlyOneApplies",
        committing(
            (session, batch) -> {
              boolean holds = apply(session, batch.checks(), List.of(), List.of());
              bothChecked.arriveAndAwaitAdvance();
              return holds && apply(session, List.of(), batch.puts(), batch.deletes());
            }));
  }

  @Test
  void recordsCutAt64KiB() {
    caught(
        "recordIsReadExactlyByAnotherSession",
        storing(
            (session, put) ->
                new StoredRecord(
                    put.id(),
                    put.version(),
                    Arrays.copyOf(put.bytes(), Math.min(put.bytes().length, 0xffff)),
                    put.expiryHint())));
  }

  @Test
  void hintKeptFromAnEarlierWrite() {
    caught(
        "purgeDeletesOnlyWhatIsDueByItsLatestHint",
        storing(
            (session, put) ->
                new StoredRecord(
                    put.id(),
                    put.version(),
                    put.bytes(),
                    session.read(put.id()).orElse(put).expiryHint())));
  }

  @Test
  void scanInSignedOrder() {
    caught(
        "scanIsInUnsignedOrderAndKeepsToItsBounds",
        session ->
            new ForwardingSession(session) {
              @Override
              public List<StoredRecord> scan(RecordId first, RecordId last, int limit) {
                return super.scan(first, last, limit).stream()
                    .sorted(Comparator.comparing(record -> record.id().bytes(), Arrays::compare))
                    .toList();
              }
            });
  }

  @Test
  void noticeBeforeTheRecord() {
    Queue<Backend.Listener> listeners = new ConcurrentLinkedQueue<>();
    Semaphore reads = new Semaphore(0);
    caught(
        "recordCanBeReadOnceItIsToldOf",
        session ->
            new ForwardingSession(session) {
              @Override
              public void subscribe(Backend.Listener listener) {
                listeners.add(listener);
              }

              @Override
              public Optional<StoredRecord> read(RecordId id) {
                Optional<StoredRecord> found = super.read(id);
                reads.release();
                return found;
              }

              @Override
              public boolean commit(Batch batch, Duration timeout) {
                listeners.forEach(listener -> listener.changed(batch.written()));
                reads.acquireUninterruptibly();
                return super.commit(batch, timeout);
              }
            });
  }

  @Test
  void modelFindsLostDeletesAndShrinksTheSteps() {
    String steps =
        caught(
                MODEL,
                committing(
                    (session, batch) -> apply(session, batch.checks(), batch.puts(), List.of())))
            .getMessage();
    assertTrue(steps.lines().count() < 10, steps);
  }

  @Test
  void modelFindsABatchThatLosesAllButOnePut() {
    caught(
        MODEL,
        committing(
            (session, batch) ->
                apply(
                    session,
                    batch.checks(),
                    batch.puts().stream().limit(1).toList(),
                    batch.deletes())));
  }

  @Test
  void modelFindsAPurgeThatTakesLiveRecords() {
    caught(
        MODEL,
        session ->
            new ForwardingSession(session) {
              @Override
              public long purge(long cutoffMillis) {
                return super.purge(StoredRecord.NEVER);
              }
            });
  }
}
