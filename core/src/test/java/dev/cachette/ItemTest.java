package dev.cachette;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.jsontype.BasicPolymorphicTypeValidator;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.leader.Task;
import dev.cachette.refresh.Loaded;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ItemTest {
  private static final String MARKER = "hunter2";

  record Profile(String fullName, int age) {}

  private final Vault vault = Vault.inMemory();
  private final Storage storage = vault.namespace("main");

  @AfterEach
  void close() {
    vault.close();
  }

  private static void assertUnquoted(
      Class<? extends CachetteException> type, String cause, Executable call) {
    CachetteException failure = assertThrows(type, call);
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    assertFalse(trace.toString().contains(MARKER), trace::toString);
    assertTrue(failure.getMessage().contains(cause), failure::getMessage);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "hunter2 | well-formed",
        "{\"age\":\"hunter2\"} | does not fit",
        "{\"hunter2\":1} | member",
        "{\"age\":1.5} | does not fit",
        "{\"age\":1} hunter2 | cannot be read",
        "null | null"
      })
  void jsonThatDoesNotFitIsRefusedWithoutQuotingIt(String json, String cause) {
    storage.set(Item.of(MARKER, String.class), json);
    assertUnquoted(
        InvalidValueException.class, cause, () -> storage.get(Item.of(MARKER, Profile.class)));
  }

  @Test
  void usersCodeThatThrowsOrReturnsNullIsNotQuoted() {
    Item<String> item = Item.of(MARKER, String.class);
    assertUnquoted(
        InvalidValueException.class,
        "normaliser threw",
        () -> storage.set(item.normalisedBy(text -> "" + Integer.parseInt(text)), MARKER));
    assertUnquoted(
        InvalidValueException.class,
        "returned null",
        () -> storage.set(item.normalisedBy(text -> null), MARKER));
    storage.set(item, MARKER);
    assertUnquoted(
        InvalidValueException.class,
        "codec threw",
        () ->
            storage.get(
                Item.of(
                    MARKER,
                    Codec.<Integer>of(
                        n -> new byte[0], bytes -> Integer.valueOf(new String(bytes, UTF_8))))));
  }

  @Test
  void valueOfAnotherKindIsRefusedByKind() {
    storage.set(Item.of("a", Integer.class), 1);
    assertUnquoted(
        InvalidValueException.class,
        "stored as JSON and was read as text",
        () -> storage.get(Item.of("a", String.class)));
    storage.set(Item.of("a", byte[].class), new byte[] {-1});
    assertUnquoted(
        InvalidValueException.class,
        "stored as bytes and was read as JSON",
        () -> storage.get(Item.of("a", Integer.class)));
    assertUnquoted(
        InvalidValueException.class, "not UTF-8", () -> storage.get(Item.of("a", char[].class)));
    assertUnquoted(
        InvalidValueException.class,
        "surrogate",
        () -> storage.set(Item.of("a", String.class), MARKER + (char) 0xd800));
    assertUnquoted(
        InvalidValueException.class,
        "well-formed",
        () -> storage.set(Item.raw("a"), StoredValue.ofJson("{" + MARKER)));
  }

  @Test
  void jsonIsLimitedToADepthOf200() {
    storage.set(Item.raw("a"), StoredValue.ofJson("[".repeat(200) + "]".repeat(200)));
    assertUnquoted(
        LimitExceededException.class,
        "depth",
        () -> storage.set(Item.raw("a"), StoredValue.ofJson("[".repeat(201) + "]".repeat(201))));
    List<Object> cycle = new ArrayList<>();
    cycle.add(List.of(cycle));
    assertUnquoted(
        LimitExceededException.class,
        "depth",
        () -> storage.set(Item.of("a", new TypeRef<List<Object>>() {}), cycle));
  }

  @Test
  void namesAreOneTo1024BytesOfText() {
    assertEquals(512, Item.raw("é".repeat(512)).name().length());
    assertThrows(LimitExceededException.class, () -> Item.raw("é".repeat(512) + "a"));
    assertThrows(LimitExceededException.class, () -> vault.bucket("a".repeat(1025)));
    assertThrows(InvalidValueException.class, () -> vault.namespace(""));
    assertThrows(InvalidValueException.class, () -> Item.raw(String.valueOf((char) 0xdc00)));
  }

  @Test
  void valueOf16MibFitsWithTheLongestNamesAndABucketHoldsNoMore() {
    Item<byte[]> item = Item.of("n".repeat(1024), byte[].class);
    Storage bucket = vault.bucket("b".repeat(1024));
    bucket.set(item, new byte[16 << 20]);
    assertThrows(
        LimitExceededException.class,
        () -> bucket.set(Item.of("more", byte[].class), new byte[4096]));
    assertEquals(16 << 20, bucket.get(item).orElseThrow().length);
    assertThrows(
        LimitExceededException.class,
        () -> storage.set(Item.of("a", byte[].class), new byte[(16 << 20) + 1]));
    assertThrows(
        LimitExceededException.class,
        () -> storage.set(Item.of("a", char[].class), new char[(16 << 20) + 1]));
    assertThrows(
        LimitExceededException.class,
        () -> storage.set(Item.of("a", String.class), "é".repeat((8 << 20) + 1)));
    assertThrows(
        LimitExceededException.class,
        () ->
            storage.set(
                Item.of("a", new TypeRef<List<String>>() {}),
                Collections.nCopies(Integer.MAX_VALUE, "a".repeat(1000))));
  }

  @Test
  void rawValueShowsItsKindVersionAndBytes() {
    Codec<Integer> codec = Codec.of(n -> new byte[] {n.byteValue()}, bytes -> (int) bytes[0]);
    storage.set(Item.of("a", String.class).migrateTo(codec, Integer::valueOf), -1);
    StoredValue raw = storage.get(Item.raw("a")).orElseThrow();
    assertEquals(
        List.of(StoredValue.Kind.CUSTOM, 2, Optional.empty()),
        List.of(raw.kind(), raw.version(), raw.text()));
    assertArrayEquals(new byte[] {-1}, raw.bytes());
    assertNotEquals(StoredValue.ofBytes(new byte[] {-1}), raw);
    assertEquals(
        Set.of(StoredValue.ofText("a")),
        new HashSet<>(List.of(StoredValue.ofText("a"), StoredValue.ofText("a"))));
  }

  @Test
  void usersMapperIsUsedUnlessItHasDefaultTyping() {
    ObjectMapper snake =
        new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    try (Vault own = Vault.builder(Backend.memory()).mapper(snake).create(RecoveryKey.generate())) {
      own.bucket("a").set(Item.of("p", Profile.class), new Profile("x", 1));
      assertEquals(
          Optional.of(StoredValue.ofJson("{\"full_name\":\"x\",\"age\":1}")),
          own.bucket("a").get(Item.raw("p")));
    }
    ObjectMapper pipeline =
        new ObjectMapper().activateDefaultTyping(BasicPolymorphicTypeValidator.builder().build());
    assertThrows(
        IllegalArgumentException.class, () -> Vault.builder(Backend.memory()).mapper(pipeline));
  }

  @Test
  void nothingPrintsANameOrAValue() {
    Storage named = vault.bucket(MARKER);
    named.set(Item.of(MARKER, String.class), MARKER);
    for (Object state :
        List.of(
            vault,
            named,
            named.getAll(),
            Item.raw(MARKER),
            StoredValue.ofText(MARKER),
            Loaded.of(MARKER, Duration.ofDays(1)),
            Task.named(MARKER).withPayload(MARKER))) {
      assertFalse(state.toString().contains(MARKER), state::toString);
    }
  }

  @Test
  void timesUnderAMillisecondAreRefusedAndHugeOnesDoNotWrap() {
    Item<String> item = Item.of("a", String.class);
    for (Duration bad : List.of(Duration.ZERO, Duration.ofNanos(999_999), Duration.ofDays(-1))) {
      assertThrows(IllegalArgumentException.class, () -> storage.set(item, "x", bad));
    }
    storage
        .withTimeout(ChronoUnit.FOREVER.getDuration())
        .set(item, "x", ChronoUnit.FOREVER.getDuration());
    assertTrue(storage.contains(item));
    storage.set(item, "x", Expiry.at(Instant.MAX));
    assertTrue(storage.contains(item));
    storage.set(item, "x", Expiry.at(Instant.MIN));
    assertFalse(storage.contains(item));
  }
}
