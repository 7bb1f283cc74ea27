package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.leader.Election;
import dev.cachette.leader.Task;
import dev.cachette.leader.TaskEvent;
import dev.cachette.leader.Tasks;
import dev.cachette.lock.Locker;
import dev.cachette.testkit.support.Await;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Locks and leaders. A vault that loses its backend stands for a process that died. */
abstract class LeaseCases extends VaultCases {
  private static final Duration SHORT = Duration.ofMillis(600);

  LeaseCases(Supplier<Backend> backends) {
    super(backends);
  }

  @Test
  void lockExcludesEveryoneUntilItOrItsVaultIsClosed() {
    Vault vault = reopen();
    Locker here = Locker.of(vault);
    Locker there = Locker.of(reopen());
    Locker.Held held = here.acquire("a", Duration.ZERO).orElseThrow();
    clock.advance(Duration.ofDays(400));
    assertTrue(held.valid());
    assertEquals(Optional.empty(), here.acquire("a", Duration.ZERO));
    assertEquals(Optional.empty(), there.acquire("a", Duration.ofMillis(20)));
    assertTrue(here.acquire("b", Duration.ZERO).isPresent());
    held.close();
    assertFalse(held.valid());
    assertTrue(there.acquire("a", Duration.ZERO).isPresent());
    held.close();
    assertEquals(Optional.empty(), here.acquire("a", Duration.ZERO));
    vault.close();
    assertTrue(there.acquire("b", Duration.ZERO).isPresent());
  }

  @Test
  void lockedWorkNeverOverlaps() {
    List<Locker> lockers = List.of(Locker.of(reopen()), Locker.of(reopen()));
    AtomicInteger inside = new AtomicInteger();
    Await.together(
        4,
        n -> {
          for (int round = 0; round < 3; round++) {
            try (Locker.Held held = lockers.get(n % 2).acquire("a", Await.PATIENCE).orElseThrow()) {
              assertEquals(1, inside.incrementAndGet());
              assertEquals(1, recordIds().size());
              inside.decrementAndGet();
            }
          }
        });
    assertEquals(List.of(), recordIds());
  }

  @Test
  void leaseIsRenewedWhileHeldAndTakenOverOnlyAfterItsHolderHasGivenUp() {
    Locker.Held held =
        Locker.of(open(builder(faults)), SHORT).acquire("a", Duration.ZERO).orElseThrow();
    Set<UUID> versions = new HashSet<>();
    Await.until(
        "it has outlasted its length",
        () ->
            versions.add(faults.records().get(1).version()) && versions.size() > 5 && held.valid());
    faults.goDown();
    Locker.Held next = Locker.of(reopen()).acquire("a", Await.PATIENCE).orElseThrow();
    assertFalse(held.valid());
    faults.heal();
    held.close();
    assertTrue(next.valid());
    assertEquals(1, recordIds().size());
  }

  @Test
  void deadLeadersTaskIsStoppedAndRunByTheNext() {
    // A short lease can lapse on a loaded machine, so the first leader may have several terms.
    AtomicBoolean leading = new AtomicBoolean();
    AtomicInteger started = new AtomicInteger();
    AtomicInteger stopped = new AtomicInteger();
    BlockingQueue<String> second = new LinkedBlockingQueue<>();
    Vault dying = open(builder(faults));
    Election old =
        Election.builder(dying, "jobs")
            .locker(Locker.of(dying, Duration.ofSeconds(1)))
            .onChange(leading::set)
            .onTask(event -> stopped.addAndGet(event.kind() == TaskEvent.Kind.STOPPED ? 1 : 0))
            .handle(
                "work",
                (task, stopping) -> {
                  started.incrementAndGet();
                  new CountDownLatch(1).await();
                })
            .join();
    Await.until("it leads", leading::get);
    assertTrue(Tasks.of(reopen(), "jobs").submit(Task.named("work").withPayload("é")));
    Await.until("it runs the task", () -> started.get() > 0);
    faults.goDown();
    Election next =
        Election.builder(reopen(), "jobs")
            .handle("work", (task, stopping) -> second.add(task.payload() + " " + old.isLeader()))
            .join();
    assertEquals("é false", Await.next(second));
    Await.until(
        "it was told and has stopped", () -> !leading.get() && stopped.get() == started.get());
    assertTrue(next.isLeader());
    Await.until("the task is done", () -> next.tasks().keys().isEmpty());
  }
}
