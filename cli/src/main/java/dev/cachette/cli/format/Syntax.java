package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import java.util.Optional;
import java.util.SortedMap;

/** How one format spells items. Reading what it wrote gives the same text. */
interface Syntax {
  /** Reads text whose line ends are all {@code \n}. */
  void read(String text, ParsedFile into);

  /** Writes items that are text, and that it has no objection to. */
  default String write(SortedMap<String, StoredValue> items) {
    throw CommandFailure.badInput(
        "That format can only be imported. Give --format json, env or properties.");
  }

  /** Returns why an item cannot be written, if it cannot. */
  default Optional<String> objection(String name, String text) {
    return Optional.empty();
  }

  default Optional<String> caution(String name, String text) {
    return Optional.empty();
  }
}
