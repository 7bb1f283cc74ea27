package dev.cachette.watch;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.internals.StorageInternals;
import dev.cachette.internals.VaultInternals;
import dev.cachette.record.Entry;
import dev.cachette.record.RecordContent;
import dev.cachette.scope.ForwardingScope;
import dev.cachette.scope.LocalWrites;
import dev.cachette.scope.Scope;
import dev.cachette.scope.StoredScope;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

class WatcherTest {
  private static final Item<char[]> PIN = Item.of("pin", char[].class);

  private final List<byte[]> read = new CopyOnWriteArrayList<>();

  @Test
  @Timeout(60)
  void valuesAreWipedWhenReplacedAndOnClosing() throws InterruptedException {
    BlockingQueue<byte[]> held = new LinkedBlockingQueue<>();

    try (Vault vault = Vault.inMemory()) {
      Storage storage = vault.namespace("a");
      Watcher watcher =
          VaultInternals.context(vault)
              .watchers()
              .create(
                  new StorageInternals(storage).scope(),
                  "pin",
                  Runnable::run,
                  change -> held.add(requireNonNull(change.after()).value().bytes()));
      watcher.start(false);
      storage.set(PIN, new char[] {'1'});
      byte[] first = held.take();
      storage.set(PIN, new char[] {'2'});
      held.take();
      storage.set(PIN, new char[] {'3'});
      byte[] last = held.take();
      assertArrayEquals(new byte[1], first);
      assertArrayEquals(new byte[] {'3'}, last);
      watcher.close();
      awaitWiping(last);
    }
  }

  @Test
  void copyOfAnEqualValueIsWipedAndTheFirstIsKept() {
    try (Vault vault = Vault.inMemory()) {
      Storage storage = vault.namespace("a");
      WatchedEntries watched = entriesOf(storage, "pin");
      storage.set(PIN, new char[] {'1'});
      watched.compareAll();
      watched.compareAll();
      assertArrayEquals(new byte[] {'1'}, read.get(0));
      assertArrayEquals(new byte[1], read.get(1));
    }
  }

  @Test
  void copyThatOnlyGaveANewItemsNameIsWiped() {
    try (Vault vault = Vault.inMemory()) {
      Storage storage = vault.namespace("a");
      storage.set(PIN, new char[] {'1'});
      StoredScope source = new StorageInternals(storage).scope().base();
      RecordContent content = source.load(source.id("pin"));
      StoredScope spy = Mockito.spy(source);
      Mockito.doReturn(content).when(spy).load(source.id("pin"));
      entriesOf(storage, null).compare(spy, source.id("pin"));
      assertArrayEquals(new byte[1], requireNonNull(content.entries().get("pin")).value().bytes());
      assertArrayEquals(new byte[] {'1'}, read.get(0));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(60)
  void changeThatTheExecutorNeverTakesIsWiped(boolean full) throws InterruptedException {
    CountDownLatch offered = new CountDownLatch(1);
    Executor refusing =
        task -> {
          offered.countDown();
          throw full ? new RejectedExecutionException() : new IllegalStateException();
        };
    try (Vault vault =
        Vault.builder(Backend.memory()).onFailure(failure -> {}).create(RecoveryKey.generate())) {
      Storage storage = vault.namespace("a");
      storage.set(PIN, new char[] {'1'});
      Watcher watcher =
          VaultInternals.context(vault)
              .watchers()
              .create(recording(storage), "pin", refusing, change -> {});
      watcher.start(false);
      storage.set(PIN, new char[] {'2'});
      offered.await();
      if (full) {
        watcher.close();
      }
      assertEquals(2, read.size());
      read.forEach(WatcherTest::awaitWiping);
    }
  }

  private WatchedEntries entriesOf(Storage storage, String only) {
    return new WatchedEntries(recording(storage), only, true, new LocalWrites(), Assertions::fail);
  }

  private Scope recording(Storage storage) {
    return new ForwardingScope(new StorageInternals(storage).scope()) {
      @Override
      public Entry read(String name) {
        Entry entry = requireNonNull(super.read(name));
        read.add(entry.value().bytes());
        return entry;
      }
    };
  }

  private static void awaitWiping(byte[] value) {
    for (Deadline deadline = Deadline.after(Duration.ofSeconds(30)); value[0] != 0; ) {
      assertFalse(deadline.passed(), "A value was not wiped.");
      deadline.pause(2_000_000);
    }
  }
}
