package dev.cachette.lease;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.leader.Election;
import dev.cachette.leader.Task;
import dev.cachette.leader.Tasks;
import dev.cachette.live.AsyncStorage;
import dev.cachette.lock.Locker;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Refresher;
import dev.cachette.support.OwnLocker;
import dev.cachette.support.Stacks;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Locks and leaders when a backend stalls, or a callback turns on its own vault. */
class LeaseRacesTest extends MemoryVaultCases {
  private static final Duration SHORT = Duration.ofMillis(200);

  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

  @Test
  void lockThatWasTakenOverWhileItsCommitStalledIsNotHandedOut() {
    Locker slow = Locker.of(open(builder(faults)), SHORT);
    Locker rival = Locker.of(reopen());
    faults.afterNext(
        FaultyBackend.Call.COMMIT,
        () -> assertTrue(rival.acquire("a", Await.PATIENCE).isPresent()));
    assertEquals(Optional.empty(), slow.acquire("a", Duration.ZERO));
  }

  @ParameterizedTest
  @EnumSource(names = {"READ", "COMMIT"})
  void holderIsNotTakenForDeadBecauseTheBackendStalled(FaultyBackend.Call stalled) {
    FaultyBackend rivals = FaultyBackend.over(backend);
    Locker rival = Locker.of(open(builder(rivals)), SHORT);
    assertTrue(Locker.of(open(builder(faults)), SHORT).acquire("a", Duration.ZERO).isPresent());
    faults.goDown();
    if (stalled == FaultyBackend.Call.READ) {
      // The holder's time starts with the first read that the rival finishes.
      assertEquals(Optional.empty(), rival.acquire("a", Duration.ZERO));
    }
    AtomicBoolean over = new AtomicBoolean();
    Runnable stall =
        () -> {
          Await.until("a lease's length has passed", Deadline.after(SHORT)::passed);
          over.set(true);
        };
    rivals.beforeNext(stalled, stall);
    assertEquals(Optional.empty(), rival.acquire("a", Duration.ZERO));
    assertTrue(over.get());
    assertEquals(Optional.empty(), rival.acquire("a", Duration.ZERO));
    assertTrue(rival.acquire("a", Await.PATIENCE).isPresent());
  }

  @Test
  void taskThatClosesItsVaultLosesNoWaitingWrite() {
    Vault vault = open(builder(backend).timeout(HOUR));
    CountDownLatch closing = new CountDownLatch(1);
    AsyncStorage async = AsyncStorage.of(vault.namespace("main"));
    AtomicReference<Thread> closer = new AtomicReference<>();
    Future<?> unused =
        async.transact(
            items -> {
              Await.open(closing);
              Await.until(
                  "closing waits for this call", () -> Stacks.isIn(closer.get(), "finishAll"));
            });
    Future<Void> write = async.set(TOKEN, "a");
    Election.builder(vault, "jobs")
        .handle(
            "quit",
            (task, stopping) -> {
              closer.set(Thread.currentThread());
              closing.countDown();
              vault.close();
              events.add("closed");
            })
        .join()
        .tasks()
        .submit(Task.named("quit"));
    assertEquals("closed", Await.next(events));
    Await.result(write);
    assertEquals(List.of(), List.copyOf(failures));
  }

  @Test
  void taskCanLeaveItsOwnElection() {
    AtomicReference<Election> election = new AtomicReference<>();
    election.set(
        Election.builder(open(builder(backend).timeout(HOUR)), "jobs")
            .handle("quit", (task, stopping) -> election.get().close())
            .onTask(event -> events.add(event.kind() + " " + event.failure().isPresent()))
            .join());
    election.get().tasks().submit(Task.named("quit"));
    assertEquals("STOPPED false", Await.next(events));
  }

  @Test
  void runIsStoppedThoughNoNoticeEverShowedItsSubmission() {
    Tasks tasks = Tasks.of(reopen(), "jobs");
    tasks.submit(Task.named("work").withPayload("first"));
    CountDownLatch replaced = new CountDownLatch(1);
    OwnLocker locker = new OwnLocker();
    locker.permits.release();
    Election.builder(open(builder(faults)), "jobs")
        .locker(locker)
        .onTask(event -> events.add(event.kind().name()))
        .handle(
            "work",
            (task, stopping) -> {
              events.add(task.payload());
              assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
              Await.open(replaced);
            })
        .handle("mark", (task, stopping) -> {})
        .join();
    assertEquals("first", Await.next(events));
    tasks.cancel("work");
    tasks.submit(Task.named("mark"));
    assertEquals("DONE", Await.next(events));
    faults.dropNotices();
    tasks.submit(Task.named("work").withPayload("second"));
    replaced.countDown();
    // Listeners and handlers run on different threads.
    List<String> both = List.of(Await.next(events), Await.next(events));
    assertEquals(Set.of("STOPPED", "second"), Set.copyOf(both));
    tasks.cancel("work");
    faults.heal();
    assertEquals("STOPPED", Await.next(events));
  }

  @Test
  void runThatGaveUpDoesNotCountThoughTheLockIsValidAgainWhenItReturns() {
    OwnLocker locker = new OwnLocker();
    locker.permits.release();
    Tasks tasks =
        Election.builder(reopen(), "jobs")
            .locker(locker)
            .onTask(event -> events.add(event.kind().name()))
            .handle(
                "work",
                (task, stopping) -> {
                  // The lapse is so brief that only the handler sees it.
                  Thread handler = Thread.currentThread();
                  locker.valid = () -> !Thread.currentThread().equals(handler);
                  assertTrue(stopping.getAsBoolean());
                  locker.valid = () -> true;
                })
            .join()
            .tasks();
    tasks.submit(Task.named("work"));
    assertEquals("STOPPED", Await.next(events));
    assertEquals(Set.of("work"), tasks.keys());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lockerThatRefusesAtOnceIsNotAskedInALoop(boolean refreshing) {
    BlockingQueue<Long> asked = new LinkedBlockingQueue<>();
    Locker refusing =
        (name, wait) -> {
          asked.add(System.nanoTime());
          return Optional.empty();
        };
    Vault vault = reopen();
    if (refreshing) {
      Future<?> unused =
          Await.inThread(
              Refresher.builder(vault.namespace("a"), TOKEN, previous -> Loaded.none())
                      .locker(refusing)
                      .start()
                  ::get);
    } else {
      Election.builder(vault, "jobs").locker(refusing).join();
    }
    long last = Await.next(asked);
    for (int tries = 0; tries < 3; tries++) {
      long next = Await.next(asked);
      assertTrue(Duration.ofNanos(next - last).toMillis() >= 40);
      last = next;
    }
  }
}
