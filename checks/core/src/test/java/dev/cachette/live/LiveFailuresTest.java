package dev.cachette.live;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.error.DamagedException;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import dev.cachette.testkit.support.ForwardingSession;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Live values and watchers when the backend fails, and after they are closed. */
class LiveFailuresTest extends MemoryVaultCases {
  private final BlockingQueue<Throwable> own = new LinkedBlockingQueue<>();
  private final BlockingQueue<Optional<String>> told = new LinkedBlockingQueue<>();

  private LiveValue<String> live(Vault vault) {
    return LiveValue.builder(vault.namespace("a"), TOKEN)
        .debounce(HOUR)
        .onFailure(own::add)
        .start();
  }

  @Test
  void failedLoadIsReportedAndTriedAgainUnasked() {
    Vault vault = open(builder(faults));
    vault.namespace("a").set(TOKEN, "x");
    faults.goDown();
    live(vault).subscribe(told::add);
    assertInstanceOf(BackendUnavailableException.class, Await.next(own));
    faults.heal();
    assertEquals(Optional.of("x"), Await.next(told));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void failedWriteGoesToTheValuesOwnHandler(boolean byClosingTheVault) {
    Vault vault = reopen();
    LiveValue<String> live =
        LiveValue.builder(vault.namespace("a").readOnly(), TOKEN)
            .debounce(HOUR)
            .onFailure(own::add)
            .start();
    Future<Void> edit = live.set("x");
    if (byClosingTheVault) {
      vault.close();
    } else {
      assertThrows(ReadOnlyException.class, () -> Await.result(live.flush()));
    }
    assertInstanceOf(ReadOnlyException.class, Await.next(own));
    assertTrue(edit.isDone());
  }

  @Test
  void onlyTheEditsFromTheLastSetOnAreWritten() {
    Vault vault = reopen();
    vault.namespace("a").set(TOKEN, "0");
    LiveValue<String> live = live(vault);
    List<Future<Void>> edits =
        new ArrayList<>(
            List.of(
                live.update(old -> old.orElseThrow() + "1"),
                live.update(old -> old.orElseThrow() + "2")));
    Await.result(live.flush());
    assertEquals(Optional.of("012"), vault.namespace("a").get(TOKEN));
    edits.addAll(
        List.of(
            live.update(old -> "lost"),
            live.set("3"),
            live.update(old -> old.orElseThrow() + "4")));
    live.close();
    assertEquals(Optional.of("34"), vault.namespace("a").get(TOKEN));
    edits.forEach(Await::result);
  }

  @Test
  void closedValueRefusesEveryCall() {
    LiveValue<String> live = live(reopen());
    Await.result(live.ready());
    live.close();
    for (Executable call :
        List.<Executable>of(
            live::get,
            live::reload,
            () -> live.subscribe(told::add),
            () -> Await.result(live.set("x")),
            () -> Await.result(live.flush()))) {
      assertThrows(IllegalStateException.class, call);
    }
  }

  @Test
  void watcherWhoseReadFailsReportsItAndTriesAgainUnasked() {
    AtomicReference<Backend.Listener> notices = new AtomicReference<>();
    Backend silent =
        timeout ->
            new ForwardingSession(faults.connect(timeout)) {
              @Override
              public void subscribe(Backend.Listener listener) {
                notices.set(listener);
              }
            };
    open(builder(silent)).namespace("a").watch(TOKEN, change -> told.add(change.newValue()));
    faults.goDown();
    reopen().namespace("a").set(TOKEN, "x");
    notices.get().reset();
    assertInstanceOf(BackendUnavailableException.class, Await.next(failures));
    faults.heal();
    assertEquals(Optional.of("x"), Await.next(told));
  }

  @Test
  void watcherKeepsADamagedItemAndReportsIt() {
    Storage storage = open(builder(faults)).namespace("a");
    storage.set(TOKEN, "x");
    RecordId id = recordIds().get(0);
    BlockingQueue<String> names = new LinkedBlockingQueue<>();
    storage.watch(change -> names.add(change.name()));
    faults.dropNotices();
    faults.damage(id);
    faults.heal();
    assertInstanceOf(DamagedException.class, Await.next(failures));
    storage.set(OTHER, "y");
    assertEquals("other", Await.next(names));
  }

  @Test
  void failureOfOtherCodeIsLoggedWithoutItsMessage() {
    BlockingQueue<String> lines = new LinkedBlockingQueue<>();
    Logger logger = Logger.getLogger("dev.cachette");
    logger.setFilter(record -> !lines.add(record.getMessage()));
    try {
      Storage storage = open(Vault.builder(backend)).namespace("a");
      storage.watch(
          TOKEN,
          change -> {
            throw new ArithmeticException("hunter2");
          });
      storage.set(TOKEN, "x");
      String line = Await.next(lines);
      assertTrue(
          line.matches(".*ArithmeticException at .*LiveFailuresTest.*")
              && !line.contains("hunter2"),
          line);
    } finally {
      logger.setFilter(null);
    }
  }
}
