package dev.cachette.cli.command;

import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.StoredValue;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import picocli.CommandLine.Option;

/** The items that {@code export} and {@code run} take out of the vault. */
final class ItemSelection {
  @Option(
      names = "--skip",
      paramLabel = "NAME",
      description = "Leave this item out. May be repeated.")
  private List<String> skipped = new ArrayList<>();

  SortedMap<String, StoredValue> from(Snapshot snapshot) {
    SortedMap<String, StoredValue> items = new TreeMap<>();
    for (String name : snapshot.names()) {
      if (!skipped.contains(name)) {
        snapshot.get(Item.raw(name)).ifPresent(value -> items.put(name, value));
      }
    }
    return items;
  }
}
