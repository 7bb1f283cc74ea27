package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** Stops items from leaving the vault in a form that would change them. */
public final class ExportChecks {
  private ExportChecks() {}

  /**
   * Throws if any item is not text or meets an objection, and names each such item.
   *
   * @param objection given a name and its text, says what is wrong with them, if anything
   */
  public static void check(
      Map<String, StoredValue> items,
      String use,
      BiFunction<String, String, Optional<String>> objection) {
    List<String> refused = new ArrayList<>();
    items.forEach(
        (name, value) ->
            value
                .text()
                .map(text -> objection.apply(name, text))
                .orElse(Optional.of("not text"))
                .ifPresent(why -> refused.add(Printable.quoted(name) + " (" + why + ")")));
    if (!refused.isEmpty()) {
      throw CommandFailure.badInput(
          Printable.count(refused.size(), "item")
              + " cannot be "
              + use
              + ": "
              + Printable.listed(refused)
              + ". Leave one out with --skip NAME.");
    }
  }
}
