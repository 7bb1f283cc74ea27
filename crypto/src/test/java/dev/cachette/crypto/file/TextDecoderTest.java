package dev.cachette.crypto.file;

import static dev.cachette.crypto.Fixtures.*;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.error.InvalidValueException;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;

class TextDecoderTest {
  private static String decode(String digits, Charset unmarked) {
    return new String(TextDecoder.decode(hex(digits), unmarked, "It", "Mend it."));
  }

  @Test
  void aMarkOverridesTheGivenEncoding() {
    assertEquals("é", decode("e9", ISO_8859_1));
    assertEquals("é", decode("efbbbfc3a9", ISO_8859_1));
    assertEquals("", decode("fffe", UTF_8));
  }

  @Test
  void anErrorNamesItsLineWhateverTheLineEnds() {
    assertFails(
        InvalidValueException.class,
        "It is not valid UTF-8 on line 5. Mend it.",
        () -> decode("0a610d0a620d630aff", UTF_8));
    assertFails(InvalidValueException.class, "NUL on line 2", () -> decode("610a00", UTF_8));
    assertFails(
        InvalidValueException.class,
        "not valid UTF-16LE on line 1",
        () -> decode("fffe610062", UTF_8));
  }
}
