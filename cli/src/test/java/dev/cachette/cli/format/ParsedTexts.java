package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Reads files into plain maps of text. */
final class ParsedTexts {
  private ParsedTexts() {}

  static Map<String, String> read(Format format, String file) {
    return of(format.read(file.getBytes(UTF_8), UTF_8, "file").items());
  }

  static Map<String, String> of(Map<String, StoredValue> items) {
    Map<String, String> texts = new TreeMap<>();
    items.forEach((name, value) -> texts.put(name, value.text().orElseThrow()));
    return texts;
  }

  static String write(Format format, Map<String, String> texts) {
    SortedMap<String, StoredValue> items = new TreeMap<>();
    texts.forEach((name, text) -> items.put(name, StoredValue.ofText(text)));
    return format.write(items);
  }

  /** Checks that a file is refused for a cause, and that "hunter2" in it is not quoted. */
  static void refused(Format format, String file, int line, String cause) {
    CommandFailure failure = assertThrows(CommandFailure.class, () -> read(format, file));
    String message = failure.getMessage();
    assertTrue(message.startsWith("file, line " + line + ": ") && message.contains(cause), message);
    assertFalse(message.contains("hunter2"), message);
    assertNull(failure.getCause());
  }
}
