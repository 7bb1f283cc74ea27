package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A storage of text items as a plain map. */
final class TextItems {
  private TextItems() {}

  static Item<String> item(String name) {
    return Item.of(name, String.class);
  }

  static Map<String, String> in(Storage storage) {
    Snapshot all = storage.getAll();
    assertEquals(List.of(), all.damaged());
    return all.names().stream()
        .collect(Collectors.toMap(name -> name, name -> all.get(item(name)).orElseThrow()));
  }

  static void put(Storage storage, Map<String, String> texts) {
    storage.transact(items -> texts.forEach((name, text) -> items.set(item(name), text)));
  }

  static Map<String, String> numbered(int count) {
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.toMap(i -> "item " + i, i -> "value " + i));
  }
}
