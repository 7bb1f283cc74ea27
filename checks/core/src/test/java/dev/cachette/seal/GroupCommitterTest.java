package dev.cachette.seal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.testkit.support.Await;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two commits are held at the backend, so that every later writer has to wait. */
class GroupCommitterTest {
  private final Backend.Session memory = Backend.memory().connect(Await.PATIENCE);
  private final CountDownLatch gate = new CountDownLatch(1);
  private final List<Integer> sizes = new CopyOnWriteArrayList<>();
  private volatile Consumer<Batch> fault = batch -> {};
  private GroupCommitter committer = committer(Duration.ofHours(1));

  private record Writer(Thread thread, FutureTask<Boolean> outcome) {
    boolean applied() {
      return Await.result(outcome);
    }
  }

  private GroupCommitter committer(Duration patience) {
    InvocationHandler held =
        (proxy, method, arguments) -> {
          Batch batch = (Batch) arguments[0];
          if (batch.written().contains(id(100)) || batch.written().contains(id(101))) {
            Await.open(gate);
          } else {
            sizes.add(batch.written().size());
            fault.accept(batch);
          }
          return memory.commit(batch, (Duration) arguments[1]);
        };
    return new GroupCommitter(
        (Backend.Session)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Backend.Session.class}, held),
        task -> new Thread(task).start(),
        patience);
  }

  private static RecordId id(int number) {
    return RecordId.parse("%064x".formatted(number));
  }

  /** Writes one record, if it and some others are absent. */
  private static Batch insert(int number, int... absent) {
    return new Batch(
        IntStream.concat(IntStream.of(number), IntStream.of(absent))
            .mapToObj(n -> new Batch.Check(id(n), null))
            .toList(),
        List.of(new StoredRecord(id(number), UUID.randomUUID(), new byte[1], StoredRecord.NEVER)),
        List.of());
  }

  private Writer waiting(Batch batch, Duration timeout) {
    FutureTask<Boolean> outcome = new FutureTask<>(() -> committer.commit(batch, timeout));
    Thread thread = new Thread(outcome);
    thread.start();
    Await.until("it waits", () -> thread.getState() == Thread.State.TIMED_WAITING);
    return new Writer(thread, outcome);
  }

  private List<Writer> queue(Batch... batches) {
    List.of(insert(100), insert(101)).forEach(batch -> waiting(batch, Duration.ofHours(1)));
    return Stream.of(batches).map(batch -> waiting(batch, Duration.ofHours(1))).toList();
  }

  private List<Boolean> outcomes(List<Writer> writers) {
    gate.countDown();
    return writers.stream().map(Writer::applied).toList();
  }

  @AfterEach
  void release() {
    gate.countDown();
  }

  @Test
  void writerWithLittleCompanyDoesNotWait() {
    waiting(insert(100), Duration.ofHours(1));
    assertTrue(committer.commit(insert(1), Await.PATIENCE));
  }

  @Test
  void waitingWritersShareCommitsOfABoundedSize() {
    List<Writer> writers =
        queue(IntStream.range(1, 21).mapToObj(n -> insert(n)).toArray(Batch[]::new));
    assertEquals(Collections.nCopies(20, true), outcomes(writers));
    assertEquals(List.of(16, 4), sizes);
  }

  @Test
  void failedCheckFailsOnlyItsOwnWriter() {
    assertTrue(memory.commit(insert(2), Await.PATIENCE));
    assertEquals(List.of(true, false, true), outcomes(queue(insert(1), insert(2), insert(3))));
  }

  @Test
  void writersThatDependOnEachOtherAreNotJoined() {
    assertEquals(
        List.of(true, true, false, false),
        outcomes(queue(insert(1, 2), insert(3), insert(2, 1), insert(3))));
  }

  @Test
  void refusalReachesOnlyTheWriterThatCausesIt() {
    fault =
        batch -> {
          if (batch.written().contains(id(2))) {
            throw new LimitExceededException("Too large.");
          }
        };
    List<Writer> writers = queue(insert(1), insert(2));
    assertEquals(List.of(true), outcomes(writers.subList(0, 1)));
    assertThrows(LimitExceededException.class, writers.get(1)::applied);
  }

  @Test
  void lostAnswerIsNotRepeated() {
    fault =
        batch -> {
          throw new OutcomeUnknownException("Lost.");
        };
    List<Writer> writers = queue(insert(1), insert(2));
    gate.countDown();
    writers.forEach(writer -> assertThrows(OutcomeUnknownException.class, writer::applied));
    assertEquals(List.of(2), sizes);
  }

  @Test
  void interruptInTheQueueWritesNothingAndInAGroupHarmsNobody() {
    List<Writer> writers = queue(insert(1), insert(2), insert(3));
    writers.get(0).thread().interrupt();
    assertThrows(OperationInterruptedException.class, writers.get(0)::applied);
    fault = batch -> writers.get(1).thread().interrupt();
    assertEquals(List.of(true, true), outcomes(writers.subList(1, 3)));
    assertEquals(Optional.empty(), memory.read(id(1)));
  }

  @Test
  void eachWriterKeepsItsOwnDeadline() {
    List<Writer> patient = queue(insert(1), insert(2));
    assertTrue(committer.commit(insert(3), Duration.ofSeconds(2)));
    Writer hurried = waiting(insert(4), Duration.ofMinutes(1));
    assertEquals(List.of(true, true), outcomes(patient));
    assertTrue(hurried.applied());
    assertEquals(List.of(1, 2, 1), sizes);
  }

  @Test
  void stuckCommitsHoldNobodyUp() {
    committer = committer(Duration.ofMillis(50));
    queue();
    assertTrue(committer.commit(insert(1), Await.PATIENCE));
  }
}
