package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Expiry;
import dev.cachette.Interceptor;
import dev.cachette.Item;
import dev.cachette.Quota;
import dev.cachette.Storage;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.testkit.support.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** Views of a storage: interceptors, quotas, managed values and read-only. */
abstract class ViewCases extends StorageCases {
  ViewCases(Supplier<Backend> backends) {
    super(backends);
  }

  private record Logging(String label, List<String> log) implements Interceptor {
    @Override
    public <T> Optional<T> get(Item<T> item, Supplier<Optional<T>> next) {
      log.add(label + " get " + item.name());
      return next.get();
    }

    @Override
    public <T> void set(Item<T> item, T value, Expiry expiry, BiConsumer<T, Expiry> next) {
      log.add(label + " set " + item.name());
      next.accept(value, expiry.atMost(HOUR));
    }

    @Override
    public boolean remove(String name, BooleanSupplier next) {
      log.add(label + " remove " + name);
      return next.getAsBoolean();
    }
  }

  @Test
  void interceptorsRunInOrderAroundEveryRouteToAValue() {
    List<String> log = new ArrayList<>();
    Storage view =
        storage
            .withInterceptors(new Logging("c", log), new Interceptor() {})
            .withInterceptors(new Logging("a", log), new Logging("b", log));
    view.set(TOKEN, "x");
    assertEquals(List.of("a set token", "b set token", "c set token"), log);
    assertEquals(Optional.of(HOUR), storage.timeLeft(TOKEN));
    log.clear();
    view.update(COUNT, n -> 1);
    assertEquals(Optional.of("x"), view.getAll().get(TOKEN));
    assertTrue(view.<Boolean>transactAndGet(items -> items.remove(TOKEN)));
    view.clear();
    assertEquals(
        List.of("a get count", "a set count", "a get token", "a remove token", "a remove count"),
        log.stream().filter(line -> line.startsWith("a")).toList());
  }

  @Test
  void interceptorChangesAValueOrRefusesTheWholeTransaction() {
    Storage view =
        storage.withInterceptors(
            new Interceptor() {
              @Override
              @SuppressWarnings("unchecked")
              public <T> void set(
                  Item<T> item, T value, Expiry expiry, BiConsumer<T, Expiry> next) {
                next.accept(value instanceof String text ? (T) (text + "!") : value, expiry);
              }

              @Override
              public boolean remove(String name, BooleanSupplier next) {
                throw new SecurityException();
              }
            });
    assertEquals("a!", view.update(TOKEN, old -> "a"));
    assertThrows(
        SecurityException.class,
        () ->
            view.transact(
                items -> {
                  items.set(COUNT, 1);
                  items.remove(TOKEN);
                }));
    assertEquals(Set.of("token"), storage.names());
  }

  @Test
  void writePastAQuotaFailsWholeAndShrinkingAlwaysPasses() {
    Storage limited = storage.withQuota(Quota.NONE.maxBytes(20).maxItemBytes(12).maxItems(2));
    limited.set(TOKEN, "1234567");
    assertEquals(12, storage.bytesInUse());
    assertThrows(LimitExceededException.class, () -> limited.set(TOKEN, "12345678"));
    assertThrows(LimitExceededException.class, () -> limited.set(OTHER, "1234"));
    assertThrows(
        LimitExceededException.class,
        () ->
            limited.transact(
                items -> {
                  items.set(Item.of("a", String.class), "");
                  items.set(Item.of("b", String.class), "");
                }));
    assertEquals(Set.of("token"), storage.names());
    limited.set(OTHER, "123");
    storage.set(COUNT, 123456);
    limited.set(TOKEN, "1");
    assertTrue(limited.remove(OTHER));
    assertEquals(17, storage.bytesInUse());
  }

  @Test
  void twoVaultsCannotBothTakeTheLastRoom() {
    Quota one = Quota.NONE.maxItems(1);
    Storage other = elsewhere().withQuota(one);
    faults.beforeNext(FaultyBackend.Call.COMMIT, () -> other.set(OTHER, "b"));
    assertThrows(LimitExceededException.class, () -> storage.withQuota(one).set(TOKEN, "a"));
    assertEquals(Set.of("other"), storage.names());
  }

  @Test
  void writeRateCountsOnlyCommitsThatSetAValue() {
    Storage limited = storage.withQuota(Quota.NONE.maxWrites(2, HOUR));
    faults.beforeNext(
        FaultyBackend.Call.COMMIT,
        () -> {
          throw new BackendUnavailableException("Down.");
        });
    assertThrows(BackendUnavailableException.class, () -> limited.set(COUNT, 0));
    limited.set(COUNT, 1);
    clock.advance(HOUR.dividedBy(2));
    limited.set(COUNT, 2);
    assertThrows(LimitExceededException.class, () -> limited.set(COUNT, 3));
    assertTrue(limited.remove(COUNT));
    clock.advance(HOUR.dividedBy(2));
    limited.set(COUNT, 4);
    assertThrows(LimitExceededException.class, () -> limited.set(COUNT, 5));
  }

  @Test
  void managedValuesHideTheUsersAndCannotBeChanged() {
    Storage policy = unrelated();
    storage.set(TOKEN, "mine");
    policy.set(TOKEN, "theirs");
    Storage view = storage.withManaged(policy);
    view.set(OTHER, "free");
    assertEquals(Optional.of("theirs"), view.get(TOKEN));
    assertEquals(Optional.of("theirs"), view.getAll().get(TOKEN));
    assertEquals(Optional.of("theirs"), view.transactAndGet(items -> items.get(TOKEN)));
    assertEquals(Set.of("other", "token"), view.names());
    assertThrows(ReadOnlyException.class, () -> view.set(TOKEN, "x"));
    assertThrows(ReadOnlyException.class, () -> view.remove(TOKEN));
    BlockingQueue<Optional<String>> told = new LinkedBlockingQueue<>();
    view.watch(TOKEN, change -> told.add(change.newValue()));
    policy.remove(TOKEN);
    assertEquals(Optional.of("mine"), Await.next(told));
  }

  @Test
  void readOnlyViewAndVaultRefuseEveryWriteHoweverTheyAreWrapped() {
    storage.set(TOKEN, "a");
    for (Storage base :
        List.of(storage.readOnly(), storageIn(open(builder(backend).readOnly()), "main"))) {
      Storage view = base.withTtl(HOUR).withQuota(Quota.NONE).withTimeout(HOUR);
      for (Executable write :
          List.<Executable>of(
              () -> view.set(OTHER, "b"),
              () -> view.update(TOKEN, old -> "b"),
              () -> view.remove(TOKEN),
              () -> view.transact(items -> items.remove(TOKEN)),
              view::clear,
              () -> view.retainOnly(List.of()))) {
        assertThrows(ReadOnlyException.class, write);
      }
      assertEquals(Optional.of("a"), view.get(TOKEN));
    }
  }
}
