package dev.cachette.cli.format;

import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.LimitExceededException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The items of one file, in its order. Each is within the vault's limits. */
public final class ParsedFile {
  private static final String QUOTES = "\"'`‘’“”„";

  private final String source;
  private final Map<String, StoredValue> items = new LinkedHashMap<>();
  private final Map<String, Integer> repeated = new LinkedHashMap<>();
  private final Map<String, String> doubts = new LinkedHashMap<>();

  ParsedFile(String source) {
    this.source = source;
  }

  public Map<String, StoredValue> items() {
    return Collections.unmodifiableMap(items);
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    repeated.forEach(
        (name, line) ->
            warnings.add(
                source
                    + " repeats "
                    + Printable.quoted(name)
                    + ". The last value, on line "
                    + line
                    + ", counts."));
    warnings.addAll(doubts.values());
    return warnings;
  }

  void addText(int line, String name, String text) {
    add(line, name, () -> StoredValue.ofText(text));
  }

  /** Adds text that the format takes literally, with a warning if its author may not have. */
  void addBare(int line, String name, String text) {
    addText(line, name, text);
    if (hasOddEdge(name) || hasOddEdge(text)) {
      doubt(line, name, "a no-break or other unusual space at an end of its name or value");
    } else if (text.length() > 1
        && isQuote(text.charAt(0))
        && isQuote(text.charAt(text.length() - 1))) {
      doubt(line, name, "the quotes around its value");
    }
  }

  /** Warns that the item just added keeps something that may be an accident. */
  void doubt(int line, String name, String kept) {
    doubts.put(
        name, source + ", line " + line + ": " + Printable.quoted(name) + " keeps " + kept + ".");
  }

  private static boolean hasOddEdge(String text) {
    return !text.isEmpty()
        && IntStream.of(text.charAt(0), text.charAt(text.length() - 1))
            .anyMatch(c -> c != ' ' && Character.isSpaceChar(c));
  }

  private static boolean isQuote(char c) {
    return QUOTES.indexOf(c) >= 0;
  }

  void addJson(int line, String name, String json) {
    add(line, name, () -> StoredValue.ofJson(json));
  }

  private void add(int line, String name, Supplier<StoredValue> value) {
    try {
      if (items.put(Item.raw(name).name(), value.get()) != null) {
        repeated.put(name, line);
        doubts.remove(name);
      }
    } catch (InvalidValueException | LimitExceededException e) {
      throw error(line, String.valueOf(e.getMessage()));
    }
  }

  CommandFailure error(int line, String problem) {
    return CommandFailure.badInput(
        source + ", line " + line + ": " + problem + " Nothing was imported.");
  }
}
