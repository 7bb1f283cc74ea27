package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import java.util.SortedMap;
import java.util.stream.Collectors;

/** A JSON object whose members are items. A string is text, and anything else stays JSON. */
final class JsonSyntax implements Syntax {
  @Override
  public void read(String text, ParsedFile into) {
    JsonMembers.read(text, into);
  }

  @Override
  public String write(SortedMap<String, StoredValue> items) {
    return items.entrySet().stream()
        .map(item -> "\n  " + JsonText.of(item.getKey()) + ": " + JsonText.of(item.getValue()))
        .collect(Collectors.joining(",", "{", "\n}\n"));
  }
}
