package dev.cachette.crypto.keyring;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.Fixtures;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CipherPoolTest {
  private static CipherPool.Worker use(CipherPool workers) {
    try (CipherPool.Worker worker = workers.borrow()) {
      return worker;
    }
  }

  @Test
  void aThreadThatFindsItsWorkerLentMovesToAnotherAndStaysThere() throws Exception {
    CipherPool workers = new CipherPool();
    ExecutorService other = Executors.newSingleThreadExecutor();
    try {
      CipherPool.Worker usual = other.submit(() -> use(workers)).get();
      CipherPool.Worker next;
      try (CipherPool.Worker held = workers.borrow()) {
        assertSame(usual, held);
        next = other.submit(() -> use(workers)).get();
        assertNotSame(held, next);
      }
      assertSame(next, other.submit(() -> use(workers)).get());
    } finally {
      other.shutdown();
    }
  }

  @Test
  void whenEveryWorkerIsLentABorrowerWaitsForOne() throws Exception {
    CipherPool workers = new CipherPool();
    List<ReentrantLock> locks =
        Stream.of(Fixtures.inside(workers, "workers", CipherPool.Worker[].class))
            .map(worker -> Fixtures.inside(worker, "lock", ReentrantLock.class))
            .toList();
    locks.forEach(ReentrantLock::lock);
    FutureTask<CipherPool.Worker> borrower = new FutureTask<>(workers::borrow);
    new Thread(borrower).start();
    while (!borrower.isDone() && locks.stream().noneMatch(ReentrantLock::hasQueuedThreads)) {
      Thread.onSpinWait();
    }
    assertFalse(borrower.isDone());
    locks.forEach(ReentrantLock::unlock);
    assertTrue(
        Fixtures.inside(borrower.get(1, TimeUnit.MINUTES), "lock", ReentrantLock.class).isLocked());
  }
}
