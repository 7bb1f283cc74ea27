package dev.cachette.leader;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.support.OwnLocker;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Leader tasks, which ask nothing more of a backend than the contract's leases do. */
class TasksTest extends MemoryVaultCases {
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

  private Election.Builder candidate(TaskHandler handler) {
    return Election.builder(reopen(), "jobs")
        .handle("work", handler)
        .onTask(event -> events.add(event.task().key() + " " + event.kind()));
  }

  /** Runs a task through the leader, to show that no other event came first. */
  private void assertQuiet(Tasks tasks) {
    String key = UUID.randomUUID().toString();
    tasks.submit(Task.named("work").withKey(key));
    assertEquals(key + " DONE", Await.next(events));
  }

  @Test
  void tasksWaitForALeaderAndTheirTimeAndAreDeduplicatedByKey() {
    Tasks tasks = Tasks.of(reopen(), "jobs");
    assertTrue(tasks.submit(Task.named("work").withKey("later").after(HOUR)));
    assertFalse(tasks.submit(Task.named("work").withKey("later")));
    assertTrue(tasks.submit(Task.named("work")));
    assertEquals(Set.of("later", "work"), tasks.keys());
    assertEquals(Set.of(), Tasks.of(reopen(), "others").keys());
    candidate((task, stopping) -> {}).join();
    assertEquals("work DONE", Await.next(events));
    assertQuiet(tasks);
    clock.advance(HOUR);
    assertEquals("later DONE", Await.next(events));
    assertEquals(Set.of(), tasks.keys());
  }

  @Test
  void repeatingTaskKeepsItsRateAndReportsMissedRunsAsOne() {
    Tasks tasks = candidate((task, stopping) -> {}).join().tasks();
    tasks.submit(Task.named("work").every(HOUR));
    assertEquals("work DONE", Await.next(events));
    clock.advance(Duration.ofMinutes(210));
    assertEquals(
        List.of("work DONE", "work SKIPPED_OVERDUE"),
        List.of(Await.next(events), Await.next(events)));
    clock.advance(Duration.ofMinutes(29));
    assertQuiet(tasks);
    clock.advance(Duration.ofMinutes(1));
    assertEquals("work DONE", Await.next(events));
    assertTrue(tasks.cancel("work"));
    assertFalse(tasks.cancel("work"));
  }

  @Test
  void failedTaskIsReportedAndRunAgainAfterAGrowingWait() {
    AtomicInteger runs = new AtomicInteger();
    Tasks tasks =
        candidate(
                (task, stopping) -> {
                  if (task.key().equals("work") && runs.incrementAndGet() < 3) {
                    throw new IOException();
                  }
                })
            .join()
            .tasks();
    tasks.submit(Task.named("work"));
    assertEquals("work FAILED", Await.next(events));
    clock.advance(Duration.ofSeconds(1));
    assertEquals("work FAILED", Await.next(events));
    clock.advance(Duration.ofSeconds(1));
    assertQuiet(tasks);
    clock.advance(Duration.ofSeconds(1));
    assertEquals("work DONE", Await.next(events));
  }

  @Test
  void failureGoesToTheVaultsHandlerByDefault() {
    Election.builder(reopen(), "jobs")
        .handle(
            "work",
            (task, stopping) -> {
              throw new IOException();
            })
        .join()
        .tasks()
        .submit(Task.named("work"));
    assertInstanceOf(IOException.class, Await.next(failures));
  }

  @Test
  void taskWithNoHandlerIsLeftForTheNextLeader() {
    Election first = candidate((task, stopping) -> {}).join();
    first.tasks().submit(Task.named("new"));
    assertEquals("new SKIPPED_NO_HANDLER", Await.next(events));
    Election second =
        candidate((task, stopping) -> {}).handle("new", (task, stopping) -> {}).join();
    assertTrue(first.isLeader() && !second.isLeader());
    first.close();
    assertFalse(first.isLeader());
    assertEquals("new DONE", Await.next(events));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void runIsToldToStopByCancellingOrLeaving(boolean cancelled) {
    Election election =
        candidate(
                (task, stopping) -> {
                  events.add("stopping " + stopping.getAsBoolean());
                  assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
                  events.add("stopping " + stopping.getAsBoolean());
                })
            .join();
    election.tasks().submit(Task.named("work"));
    assertEquals("stopping false", Await.next(events));
    if (cancelled) {
      election.tasks().cancel("work");
    } else {
      election.close();
    }
    assertEquals(
        List.of("stopping true", "work STOPPED"), List.of(Await.next(events), Await.next(events)));
    assertEquals(cancelled ? Set.of() : Set.of("work"), election.tasks().keys());
  }

  @Test
  void usersLockerDecidesWhoLeads() {
    OwnLocker locker = new OwnLocker();
    candidate((task, stopping) -> {})
        .locker(locker)
        .onChange(leading -> events.add("leading " + leading))
        .join();
    locker.permits.release();
    assertEquals("leading true", Await.next(events));
    assertEquals(List.of(), recordIds());
    locker.valid = () -> false;
    assertEquals("leading false", Await.next(events));
    assertFalse(Await.next(locker.names).contains("jobs"));
  }
}
