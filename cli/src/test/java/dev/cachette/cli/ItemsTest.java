package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ItemsTest extends CommandCase {
  record Profile(String name, int age) {}

  static Stream<Arguments> inputs() {
    return Stream.of(
        Arguments.of("abc\n", "abc"),
        Arguments.of("abc\r\n", "abc"),
        Arguments.of(" é☃ \n", " é☃ "),
        Arguments.of("abc", "abc"),
        Arguments.of("", ""),
        Arguments.of("abc\n\n", "abc\n\n"),
        Arguments.of("a\nb\n", "a\nb\n"),
        Arguments.of("a\0b\n", "a\0b\n"));
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void setDropsOnlyTheLineEndOfASingleLine(String input, String stored) {
    pipe(input, "set", "a").ok();
    assertEquals(stored, run("get", "a").ok());
    pipe(input, "set", "a", "--raw").ok();
    assertEquals(input, run("get", "a").ok());
  }

  @Test
  void bytesThatAreNotTextAreKept() {
    byte[] bytes = {(byte) 0xff, 1, '\n'};
    pipe(bytes, "set", "a").ok();
    assertArrayEquals(bytes, run("get", "a").bytes());
  }

  @Test
  void theLibraryAndTheCommandShareValues() {
    pipe("from the shell\n", "set", "a").ok();
    try (Vault opened = library()) {
      assertEquals(
          Optional.of("from the shell"),
          opened.namespace("default").get(Item.of("a", String.class)));
      opened.bucket("b").set(Item.of("text", String.class), "from \"Java\"");
      opened.bucket("b").set(Item.of("profile", Profile.class), new Profile("Zoë", 3));
    }
    assertEquals("from \"Java\"", run("-b", "b", "get", "text").ok());
    assertEquals("{\"name\":\"Zoë\",\"age\":3}", run("-b", "b", "get", "profile").ok());
  }

  @Test
  void aTimeToLiveIsStoredAndALaterSetDropsIt() {
    pipe("x", "set", "a", "--ttl", "1d12h").ok();
    try (Vault opened = library()) {
      Storage storage = opened.namespace("default");
      assertEquals(35, storage.timeLeft(Item.raw("a")).orElseThrow().minusMinutes(1).toHours());
      pipe("x", "set", "a").ok();
      assertEquals(Optional.empty(), storage.timeLeft(Item.raw("a")));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"90", "0s", "1.5h", "s", "", "5 s", "9999999999d"})
  void aBadTimeIsRefused(String time) {
    pipe("x", "set", "a", "--ttl=" + time).fails(2, "--ttl", "90s");
  }

  @Test
  void scopesAreApart() {
    pipe("1", "set", "b", "-n", "x").ok();
    pipe("2", "-n", "x", "set", "a").ok();
    pipe("3", "set", "c", "-b", "x").ok();
    assertEquals("a\nb\n", run("list", "-n", "x").ok());
    assertEquals("[\"c\"]\n", run("--json", "list", "-b", "x").ok());
    assertEquals("", run("list").ok());
    run("clear", "-n", "x").ok();
    assertEquals("", run("list", "-n", "x").ok());
    assertEquals("3", run("get", "c", "-b", "x").ok());
    run("list", "-n", "x", "-b", "x").fails(2, "not both");
  }

  @Test
  void rmRemovesWhatExistsAndNamesTheRest() {
    pipe("1", "set", "a").ok();
    pipe("2", "set", "b").ok();
    run("rm", "a", "a").ok();
    run("rm", "a", "b").fails(3, "no item 'a' in namespace 'default'").hides("'b'");
    run("get", "b").fails(3, "no item 'b'");
  }

  @Test
  void clearAsksOnATerminal() {
    pipe("1", "set", "a").ok();
    person = new ScriptedUser("", "y");
    run("clear").fails(1, "Nothing was changed");
    assertEquals("a\n", run("list").ok());
    run("clear").ok();
    assertEquals("", run("list").ok());
    run("clear", "--yes").ok();
    assertEquals(2, person.prompts.size());
  }

  @Test
  void onATerminalAValueIsTypedUnseenAndNamesAreEscaped() {
    streamsAreTerminals = true;
    person = new ScriptedUser("typed");
    run("set", "a\033[2J").ok();
    assertEquals(List.of("hidden Value of a\\u001b[2J: "), person.prompts);
    assertEquals("typed\n", run("get", "a\033[2J").ok());
    assertEquals("a\\u001b[2J\n", run("list").ok());
    streamsAreTerminals = false;
    assertEquals("a\033[2J\n", run("list").ok());
  }

  @Test
  void inputPastALimitIsRefusedBeforeAVaultIsMade() {
    pipe(new byte[(16 << 20) + 1], "set", "a").fails(2, "16 MiB");
    pipe("x", "set", "n".repeat(1025)).fails(2, "1,024");
    pipe("x", "set", "a", "-n", "").fails(2, "empty");
    assertFalse(Files.exists(vault));
  }

  @Test
  void aFailedWriteOfTheOutputIsAFailure() {
    pipe("x", "set", "a").ok();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    assertEquals(
        1, execute(InputStream.nullInputStream(), fullDisk(), err, "get", "a", "--key-file", key));
    assertTrue(err.toString(UTF_8).contains("No space left"));
  }

  @Test
  void infoDescribesTheVault() {
    pipe("1", "set", "a", "-n", "shop").ok();
    pipe("2", "set", "a", "-b", "account").ok();
    assertTrue(run("info").ok().contains("namespaces  shop\n"));
    assertTrue(
        run("info", "--json")
            .ok()
            .endsWith(
                "\"slots\":[\"key-file\"],\"records\":2,\"namespaces\":[\"shop\"],\"buckets\":[\"account\"]}\n"));
  }
}
