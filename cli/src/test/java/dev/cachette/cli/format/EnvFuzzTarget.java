package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.error.InvalidValueException;
import java.util.Map;

/** What must hold of any bytes read as a .env file. */
public final class EnvFuzzTarget {
  private EnvFuzzTarget() {}

  /** They are refused with a line number, or give items that survive an export and an import. */
  public static void fuzzerTestOneInput(byte[] file) {
    Map<String, String> items;
    try {
      items = ParsedTexts.of(Format.ENV.read(file, UTF_8, "file").items());
    } catch (CommandFailure | InvalidValueException e) {
      assertTrue(e.getMessage().matches("file.* line [1-9].*"), e::getMessage);
      return;
    }
    items
        .entrySet()
        .removeIf(item -> new EnvSyntax().objection(item.getKey(), item.getValue()).isPresent());
    assertEquals(items, ParsedTexts.read(Format.ENV, ParsedTexts.write(Format.ENV, items)));
  }
}
