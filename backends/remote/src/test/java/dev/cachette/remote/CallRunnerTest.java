package dev.cachette.remote;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.remote.RetryableFailure.Category;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.EnumSource.Mode;

/** The rules for trying again, apart from any driver. */
class CallRunnerTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Duration BRIEF = Duration.ofMillis(200);

  private final AtomicInteger open = new AtomicInteger();
  private final AtomicInteger tries = new AtomicInteger();
  private volatile Runnable beforeOpening = () -> {};
  private final ServerPools<ServerConnection> server = new ServerPools<>();
  private final CallRunner<ServerConnection> calls = runner(ConnectionOwnership.OWNED);

  private CallRunner<ServerConnection> runner(ConnectionOwnership ownership) {
    return new CallRunner<>(
        "here",
        PATIENCE,
        server,
        new Route<>() {
          @Override
          public ServerConnection open() {
            return CallRunnerTest.this.open();
          }

          @Override
          public ConnectionOwnership ownership(String node) {
            return ownership;
          }
        });
  }

  private ServerConnection open() {
    beforeOpening.run();
    open.incrementAndGet();
    return new ServerConnection() {
      @Override
      public void ping() {}

      @Override
      public void abort() {}

      @Override
      public void close() {
        open.decrementAndGet();
      }
    };
  }

  @AfterEach
  void everyLinkIsClosedOnce() {
    calls.close();
    server.close();
    assertEquals(0, open.get());
  }

  private int write(Category kind, int setbacks, Duration timeout) {
    return calls.run(
        Deadline.after(timeout),
        call -> {
          call.beginWrite();
          if (tries.incrementAndGet() <= setbacks) {
            throw new RetryableFailure(kind, "it went wrong");
          }
          return tries.get();
        });
  }

  @ParameterizedTest
  @EnumSource(mode = Mode.EXCLUDE, names = "BROKEN")
  void writeThatWasRefusedIsTriedAgain(Category kind) {
    assertEquals(3, write(kind, 2, PATIENCE));
  }

  @Test
  void writeOnALinkThatBrokeIsNot() {
    assertThrows(OutcomeUnknownException.class, () -> write(Category.BROKEN, 1, PATIENCE));
    assertEquals(1, tries.get());
  }

  @Test
  void serverThatIsNeverReadyIsUnavailable() {
    assertThrows(
        BackendUnavailableException.class,
        () -> write(Category.NOT_READY, Integer.MAX_VALUE, BRIEF));
  }

  @Test
  void wrongServerIsGivenUpOnLongBeforeTheTimeout() {
    assertThrows(
        BackendUnavailableException.class, () -> write(Category.MISDIRECTED, 40, PATIENCE));
  }

  @Test
  void errorWhileConnectingIsToldAtOnceAndQuotedOnlyIfItIsOfLinkage() {
    NoSuchMethodError linkage = new NoSuchMethodError("Driver.connect()");
    beforeOpening =
        () -> {
          throw linkage;
        };
    BackendUnavailableException failure =
        assertThrows(
            BackendUnavailableException.class,
            () -> write(Category.BROKEN, 0, Duration.ofHours(1)));
    assertSame(linkage, failure.getCause());
    assertTrue(
        failure.getMessage().contains("NoSuchMethodError: Driver.connect()"), failure::getMessage);

    beforeOpening =
        () -> {
          throw new AssertionError("hunter2");
        };
    failure =
        assertThrows(
            BackendUnavailableException.class,
            () -> write(Category.BROKEN, 0, Duration.ofHours(1)));
    assertEquals(
        "The driver failed with java.lang.AssertionError. Nothing was written.",
        failure.getMessage());
    assertNull(failure.getCause());
  }

  @Test
  void connectionThatHangsIsOvertakenByAnother() {
    CompletableFuture<Void> thaw = new CompletableFuture<>();
    beforeOpening =
        () -> {
          beforeOpening = () -> {};
          thaw.join();
        };
    try {
      assertEquals(1, write(Category.BROKEN, 0, PATIENCE.dividedBy(2)));
    } finally {
      thaw.complete(null);
    }
  }

  @Test
  void interruptedThreadSendsNothing() {
    Thread.currentThread().interrupt();
    assertThrows(OperationInterruptedException.class, () -> write(Category.BROKEN, 0, PATIENCE));
    assertTrue(Thread.interrupted());
    assertEquals(0, tries.get());
  }

  @Test
  void callerWaitsForALentLinkIfTheServerRefusesAnother() {
    CompletableFuture<Void> refused = new CompletableFuture<>();
    CompletableFuture<ServerConnection> second = new CompletableFuture<>();
    ServerConnection first =
        calls.ask(
            connection -> {
              beforeOpening =
                  () -> {
                    refused.complete(null);
                    throw new RetryableFailure(Category.BROKEN, "too many clients");
                  };
              second.completeAsync(
                  () -> calls.ask(other -> other), task -> new Thread(task).start());
              refused.orTimeout(60, TimeUnit.SECONDS).join();
              return connection;
            });
    assertSame(first, second.join());
  }

  @Test
  void linksAreLimitedAndTheWaitForOneIsBounded() {
    assertThrows(BackendUnavailableException.class, () -> nest(ConnectionPool.SIZE));
    assertEquals(ConnectionPool.SIZE, tries.get());
  }

  private int nest(int depth) {
    return calls.run(
        Deadline.after(depth == 0 ? BRIEF : PATIENCE),
        call -> tries.incrementAndGet() + nest(depth - 1));
  }

  @Test
  void closingASessionEndsItsWaitAndLeavesOthersWorking() {
    CompletableFuture<Void> connecting = new CompletableFuture<>();
    CompletableFuture<Void> thaw = new CompletableFuture<>();
    beforeOpening =
        () -> {
          connecting.complete(null);
          thaw.join();
        };
    CallRunner<ServerConnection> other = runner(ConnectionOwnership.OWNED);
    CompletableFuture<Void> closing = connecting.thenRunAsync(other::close);
    assertThrows(IllegalStateException.class, () -> other.ask(connection -> 1));
    closing.join();
    thaw.complete(null);
    assertEquals(1, write(Category.BROKEN, 0, PATIENCE));
  }
}
