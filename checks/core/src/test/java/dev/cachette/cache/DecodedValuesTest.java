package dev.cachette.cache;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.CachePolicy;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.error.InvalidValueException;
import dev.cachette.testkit.MemoryVaultCases;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Date;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DecodedValuesTest extends MemoryVaultCases {
  record Frozen(String token, Instant until, Set<String> scopes, Optional<Frozen> earlier) {
    Frozen {
      scopes = Set.copyOf(scopes);
    }
  }

  record WithList(List<String> scopes) {}

  record WithDeepArray(List<int[]> keys) {
    WithDeepArray {
      keys = List.copyOf(keys);
    }
  }

  record WithDate(Date until) {}

  @SuppressWarnings("ArrayRecordComponent") // That is what makes it mutable.
  record WithDays(LocalDate[] days) {}

  static final class Bean {
    public String token = "abc";
  }

  private Storage cached() {
    return open(builder(faults).cache(CachePolicy.ofBytes(1 << 20))).namespace("a");
  }

  @Test
  void immutableValueIsDecodedOnceForItsOwnType() {
    Storage storage = cached();
    Item<Frozen> item = Item.of("a", Frozen.class);
    Frozen first = new Frozen("one", Instant.EPOCH, Set.of("read"), Optional.empty());
    storage.set(item, first);
    assertSame(storage.get(item).orElseThrow(), storage.get(item).orElseThrow());
    assertThrows(InvalidValueException.class, () -> storage.get(Item.of("a", WithList.class)));
    Frozen second = new Frozen("two", Instant.EPOCH, Set.of(), Optional.of(first));
    storage.set(item, second);
    assertEquals(Optional.of(second), storage.get(item));
  }

  static Stream<Object> changeable() {
    return Stream.of(
        new WithList(List.of("read")),
        new WithDeepArray(List.of(new int[1])),
        new WithDate(Date.from(Instant.EPOCH)),
        new WithDays(new LocalDate[] {LocalDate.EPOCH}),
        new Bean());
  }

  @ParameterizedTest
  @MethodSource("changeable")
  void valueThatACallerCouldChangeIsNeverShared(Object value) {
    assertCopied(value.getClass(), value);
  }

  private <T> void assertCopied(Class<T> type, Object value) {
    Storage storage = cached();
    Item<T> item = Item.of("a", type);
    storage.set(item, type.cast(value));
    assertNotSame(storage.get(item).orElseThrow(), storage.get(item).orElseThrow());
  }
}
