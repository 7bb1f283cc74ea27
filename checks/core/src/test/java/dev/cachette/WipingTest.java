package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.backend.RecordId;
import dev.cachette.crypto.keyring.NewSlot;
import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.internals.StorageInternals;
import dev.cachette.internals.VaultInternals;
import dev.cachette.live.AsyncStorage;
import dev.cachette.seal.SealedRecords;
import dev.cachette.testkit.MemoryVaultCases;
import dev.cachette.testkit.support.Await;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.mockito.MockedStatic;
import org.mockito.Mockito;

/**
 * Plaintext that nobody needs any longer is overwritten. A codec shows only copies, so this looks
 * inside.
 */
class WipingTest extends MemoryVaultCases {

  /** Returns what each array that this thread wiped held, a character for each byte. */
  private static List<String> wiped(Runnable work) {
    List<String> held = new ArrayList<>();
    try (MockedStatic<Wipe> watching =
        Mockito.mockStatic(
            Wipe.class,
            call -> {
              if (call.getArgument(0) instanceof byte[] bytes) {
                held.add(new String(bytes, StandardCharsets.ISO_8859_1));
              }
              return call.callRealMethod();
            })) {
      work.run();
    }
    return held;
  }

  private static void assertWipes(long records, long values, Runnable work) {
    List<String> copies = wiped(work).stream().filter(text -> text.contains("hunter2")).toList();
    long bare = copies.stream().filter("hunter2"::equals).count();
    assertEquals(List.of(records, values), List.of(copies.size() - bare, bare));
  }

  @Test
  void everyRouteWipesEachRecordThatItOpensAndEachValueThatItDecodes() {
    Vault vault = reopen();
    Storage storage = vault.namespace("a");
    assertWipes(1, 1, () -> storage.set(TOKEN, "hunter2", HOUR));
    for (Runnable read :
        List.<Runnable>of(
            () -> storage.get(TOKEN), storage::names, storage::bytesInUse, vault::namespaces)) {
      assertWipes(1, 1, read);
    }
    RecordId id = recordIds().get(0);
    assertWipes(1, 1, vault.maintenance()::verify);
    assertWipes(1, 1, () -> vault.maintenance().removeDamaged(id));
    assertWipes(1, 0, vault.keys()::rotate);
    assertWipes(0, 1, () -> new StorageInternals(storage).valuesOf(TOKEN).copy("hunter2"));
    clock.advance(HOUR);
    assertWipes(1, 1, () -> storage.get(TOKEN));
    assertWipes(1, 1, storage::names);
    assertWipes(2, 2, storage::clear);
  }

  @Test
  void makingAVaultWipesTheKeysOfEverySlotThatItEnrolled() {
    try (MockedStatic<NewSlot> slots =
        Mockito.mockStatic(NewSlot.class, Mockito.CALLS_REAL_METHODS)) {
      List<NewSlot> enrolled = new ArrayList<>();
      slots
          .when(() -> NewSlot.enrol(Mockito.any(), Mockito.any(), Mockito.anyLong()))
          .then(
              call -> {
                enrolled.add(Mockito.spy((NewSlot) call.callRealMethod()));
                return enrolled.get(0);
              });
      reopen();
      Mockito.verify(enrolled.get(0)).close();
    }
  }

  @Test
  void transactionWipesWhatItReadAndWrote() {
    Storage storage = reopen().bucket("a");
    storage.set(TOKEN, "old");
    List<byte[]> held =
        new StorageInternals(storage)
            .transact(
                (items, draft) -> {
                  items.set(OTHER, "new");
                  return Stream.of("token", "other")
                      .map(name -> draft.get(name).value().bytes())
                      .toList();
                });
    held.forEach(bytes -> assertArrayEquals(new byte[3], bytes));
  }

  @Test
  void asynchronousWriteWipesItsCopyOfCharacters() {
    AtomicReference<Object> copy = new AtomicReference<>();
    Storage storage =
        reopen()
            .namespace("a")
            .withInterceptors(
                new Interceptor() {
                  @Override
                  public <T> void set(
                      Item<T> item, T value, Expiry expiry, BiConsumer<T, Expiry> next) {
                    copy.set(value);
                    next.accept(value, expiry);
                  }
                });
    Await.result(AsyncStorage.of(storage).set(Item.of("token", char[].class), new char[] {'a'}));
    assertArrayEquals(new char[1], (char[]) copy.get());
    assertEquals(Optional.of("a"), storage.get(TOKEN));
  }

  @Test
  void asynchronousWriteWipesItsCopyOfBytesWhetherItIsMadeCancelledOrRefused() {
    List<byte[]> copies = new ArrayList<>();
    Item<byte[]> item =
        Item.of(
            "bytes",
            Codec.of(
                byte[]::clone,
                stored -> {
                  copies.add(stored.clone());
                  return copies.get(copies.size() - 1);
                }));
    Vault vault = reopen();
    AsyncStorage async = AsyncStorage.of(vault.namespace("a"));
    CountDownLatch cancelled = new CountDownLatch(1);
    Future<?> unused = async.transact(items -> Await.open(cancelled));
    assertTrue(async.set(item, new byte[] {1}).cancel(false));
    cancelled.countDown();
    Await.result(async.set(item, new byte[] {2}));
    vault.close();
    assertTrue(async.set(item, new byte[] {3}).isCompletedExceptionally());
    assertEquals(3, copies.size());
    copies.forEach(copy -> assertArrayEquals(new byte[1], copy));
    assertArrayEquals(new byte[] {2}, reopen().namespace("a").get(item).orElseThrow());
  }

  @Test
  void closingWipesTheKeysAndEndsTheSession() {
    Vault vault = reopen();
    SealedRecords records = VaultInternals.context(vault).records();
    vault.close();
    assertThrows(IllegalStateException.class, () -> records.header().keyring().blind(new byte[1]));
    assertThrows(IllegalStateException.class, () -> records.session().read(RecordId.FIRST));
  }
}
