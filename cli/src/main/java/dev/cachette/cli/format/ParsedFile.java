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
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The items of one file, in its order. Each is within the vault's limits. */
public final class ParsedFile {
  private static final String QUOTES = "\"'`‘’“”„";

  private static final int MOST_WARNINGS = 50;
  private static final long LIMIT = 256 << 20;

  /** Stands for a dollar that is text. No file can hold it. */
  static final char LITERAL_DOLLAR = 0;

  private final String source;
  private final Map<String, StoredValue> items = new LinkedHashMap<>();
  private final Map<String, Integer> repeated = new LinkedHashMap<>();
  private final Map<String, String> doubts = new LinkedHashMap<>();
  private final List<String> remarks = new ArrayList<>();
  final ReadOptions options;
  private long size;

  ParsedFile(String source, ReadOptions options) {
    this.source = source;
    this.options = options;
  }

  public Map<String, StoredValue> items() {
    return Collections.unmodifiableMap(items);
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(remarks);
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
    return warnings.size() <= MOST_WARNINGS
        ? warnings
        : Stream.concat(
                warnings.stream().limit(MOST_WARNINGS),
                Stream.of(source + " has " + (warnings.size() - MOST_WARNINGS) + " more warnings."))
            .toList();
  }

  void addText(int line, String name, String text) {
    add(line, name, () -> StoredValue.ofText(expanded(text)));
  }

  /** Adds text in which only the dollars that a shell would expand are still dollars. */
  void addTemplate(int line, String name, String template) {
    add(line, name, () -> StoredValue.ofText(expanded(template).replace(LITERAL_DOLLAR, '$')));
  }

  private String expanded(String text) {
    Map<String, String> variables = options.variables();
    return variables == null
        ? text
        : References.expand(
            text,
            name ->
                Optional.ofNullable(items.get(name))
                    .flatMap(StoredValue::text)
                    .orElse(variables.get(name)));
  }

  /** Warns of a line without naming its item, whose name may be part of a secret. */
  void remark(int line, String text) {
    remarks.add(source + ", line " + line + ": " + text);
  }

  /** Adds text that the format takes literally, with a warning if its author may not have. */
  void addBare(int line, String name, String text) {
    addText(line, name, text);
    if (hasOddEdge(name) || hasOddEdge(text)) {
      doubt(line, name, "keeps a no-break or other unusual space at an end of its name or value");
    } else if (text.length() > 1
        && isQuote(text.charAt(0))
        && isQuote(text.charAt(text.length() - 1))) {
      doubt(line, name, "keeps the quotes around its value");
    }
  }

  /** Warns that the item just added may not be as its author meant. */
  void doubt(int line, String name, String finding) {
    doubts.merge(
        name,
        source + ", line " + line + ": " + Printable.quoted(name) + " " + finding + ".",
        (earlier, later) -> earlier.substring(0, earlier.length() - 1) + ", and " + finding + ".");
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
      StoredValue made = value.get();
      size += name.length() + made.bytes().length;
      if (size > LIMIT) {
        throw error(line, "The file expands to over 256 MiB.");
      }
      if (items.put(Item.raw(name).name(), made) != null) {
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
