package dev.cachette.jackson3;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.cachette.Codec;
import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.TypeRef;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.InvalidValueException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.annotation.JsonNaming;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator;

class Jackson3Test {
  record Profile(
      String email,
      Instant since,
      Duration idle,
      Optional<String> nickname,
      Map<String, List<LocalDate>> days,
      byte[] salt) {}

  record Older(String email) {}

  record Newer(String email, int logins) {}

  @JsonNaming(PropertyNamingStrategies.SnakeCaseStrategy.class)
  record Snake(String accessToken) {}

  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
  sealed interface Login {}

  record Bearer(String token) implements Login {}

  private final Backend backend = Backend.memory();
  private final RecoveryKey key = RecoveryKey.generate();
  private final List<Throwable> reported = new CopyOnWriteArrayList<>();
  private final Vault two = Vault.builder(backend).onFailure(reported::add).create(key);
  private final Vault three =
      Vault.builder(backend)
          .json(Jackson3.binding(JsonMapper.shared()))
          .strictTypes()
          .onFailure(reported::add)
          .open(key);
  private final Storage old = two.namespace("main");
  private final Storage current = three.namespace("main");

  @AfterEach
  void close() {
    two.close();
    three.close();
  }

  private String stored() {
    return old.get(Item.raw("x")).orElseThrow().text().orElseThrow();
  }

  private <T> void assertStoredAlike(Item<T> item, T value) {
    old.set(item, value);
    JsonNode expected = JsonMapper.shared().readTree(stored());
    current.set(item, current.get(item).orElseThrow());
    assertEquals(expected, JsonMapper.shared().readTree(stored()));
    old.set(item, old.get(item).orElseThrow());
    assertEquals(expected, JsonMapper.shared().readTree(stored()));
  }

  @Test
  void bothVersionsReadAndWriteTheSameItems() {
    assertStoredAlike(
        Item.of("x", Profile.class),
        new Profile(
            "é@example.com",
            Instant.ofEpochSecond(5, 7),
            Duration.ofMinutes(3),
            Optional.empty(),
            Map.of("a", List.of(LocalDate.EPOCH)),
            new byte[] {1, -1}));
    assertStoredAlike(Item.of("x", new TypeRef<List<Login>>() {}), List.of(new Bearer("abc")));
    assertStoredAlike(Item.of("x", Login.class), new Bearer("abc"));
    assertEquals(List.of(), reported);
  }

  @Test
  void annotationIsHonouredAndAVaultThatCannotSeeItSaysSo() {
    current.set(Item.of("x", Snake.class), new Snake("abc"));
    assertEquals("{\"access_token\":\"abc\"}", stored());
    assertEquals(
        Optional.of(new Snake("abc")),
        old.get(Item.of("x", Jackson3.codec(JsonMapper.shared(), Snake.class))));
    assertEquals(List.of(), reported);
    old.set(Item.of("x", Snake.class), new Snake("abc"));
    assertTrue(
        reported.get(0).getMessage().matches(".*JsonNaming.*Snake.*cachette-jackson3.*"),
        reported::toString);
  }

  @Test
  void codecWritesAJsonItem() {
    old.set(Item.of("x", Jackson3.codec(JsonMapper.shared(), Older.class)), new Older("a"));
    assertEquals(Optional.of(new Older("a")), old.get(Item.of("x", Older.class)));
    assertThrows(
        InvalidValueException.class,
        () -> old.set(Item.of("x", Codec.<String>json(text -> new byte[] {'{'}, json -> "")), ""));
  }

  @Test
  void updateByAnOlderTypeKeepsANewerMember() {
    old.set(Item.of("x", Newer.class), new Newer("a", 7));
    current.update(
        Item.of("x", Older.class), before -> new Older(before.orElseThrow().email() + "b"));
    assertEquals(Optional.of(new Newer("ab", 7)), old.get(Item.of("x", Newer.class)));
  }

  @Test
  void failureNamesTheMemberAndQuotesNothing() {
    old.set(Item.raw("x"), StoredValue.ofJson("{\"logins\": \"hunter2\"}"));
    Exception failure =
        assertThrows(InvalidValueException.class, () -> current.get(Item.of("x", Newer.class)));
    assertTrue(
        failure.getMessage().contains("member logins")
            && !failure.getMessage().contains("hunter2")
            && failure.getCause() == null,
        failure::getMessage);
  }

  @Test
  void defaultTypingIsRefused() {
    JsonMapper unsafe =
        JsonMapper.builder()
            .activateDefaultTyping(
                BasicPolymorphicTypeValidator.builder().allowIfBaseType(Object.class).build())
            .build();
    assertThrows(IllegalArgumentException.class, () -> Jackson3.binding(unsafe));
  }
}
