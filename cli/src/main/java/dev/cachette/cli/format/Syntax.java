package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import java.util.Optional;
import java.util.SortedMap;

/** How one format spells items. Reading what it wrote gives the same text. */
interface Syntax {
  /** Reads text whose line ends are all {@code \n}. */
  void read(String text, ParsedFile into);

  /** Writes items that are text, and that it has no objection to. */
  String write(SortedMap<String, StoredValue> items);

  /** Returns why an item cannot be written, if it cannot. */
  default Optional<String> objection(String name, String text) {
    return Optional.empty();
  }

  default Optional<String> caution(String name) {
    return Optional.empty();
  }
}
