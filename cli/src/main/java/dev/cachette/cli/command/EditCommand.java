package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.Expiry;
import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.Format;
import dev.cachette.cli.format.ParsedFile;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.Terminal;
import dev.cachette.error.InvalidValueException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Edit a namespace or a bucket in VISUAL or EDITOR.",
      "The difference is one commit. If that cannot be made, your edits are kept in a file."
    },
    footer = "  cachette -n shop edit")
final class EditCommand extends Subcommand {
  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "json, env or properties. Default: env if that holds every item, else json.")
  private @Nullable Format format;

  @Override
  int run(Shell shell, VaultAccess access) {
    try (Vault vault = access.open()) {
      Storage storage = options.storageIn(vault);
      Snapshot snapshot = storage.getAll();
      SortedMap<String, StoredValue> before = new ItemSelection().from(snapshot);
      Format chosen =
          format != null
              ? format
              : before.entrySet().stream()
                      .filter(item -> item.getValue().text().isPresent())
                      .allMatch(
                          item ->
                              item.getValue().kind() == StoredValue.Kind.TEXT
                                  && Format.ENV.holds(item.getKey(), item.getValue()))
                  ? Format.ENV
                  : Format.JSON;
      if (before.entrySet().removeIf(item -> !chosen.holds(item.getKey(), item.getValue()))) {
        shell.note("Items that " + chosen + " cannot hold are not shown, and stay as they are.");
      }
      byte[] shown = chosen.write(before).getBytes(UTF_8);
      try (EditorFile file = new EditorFile(shell, chosen.toString(), shown)) {
        Map<String, StoredValue> after = edit(shell, file, chosen);
        Map<String, StoredValue> original = chosen.read(shown, UTF_8, "The vault").items();
        List<String> changed =
            Stream.concat(original.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(name -> !Objects.equals(original.get(name), after.get(name)))
                .toList();
        if (after.isEmpty() && !changed.isEmpty()) {
          new Confirmation().ask(shell, "Remove every item that was shown?");
        }
        storage.transact(items -> apply(items, changed, before, after));
        file.saved();
        shell.note(
            "Changed " + Printable.count(changed.size(), "item") + " in " + options.scope() + ".");
      }
      return DamageCounter.report(shell, snapshot.damaged().size());
    }
  }

  private static Map<String, StoredValue> edit(Shell shell, EditorFile file, Format format) {
    while (true) {
      byte[] edited = file.edit();
      try {
        ParsedFile parsed = format.read(edited, UTF_8, "Your edit");
        parsed.warnings().forEach(shell::note);
        return parsed.items();
      } catch (CommandFailure | InvalidValueException e) {
        Terminal person = shell.terminal().get().orElseThrow(() -> e);
        shell.report(e);
        if (!person.ask("Edit it again? [y/N] ").strip().matches("(?i)y|yes")) {
          throw CommandFailure.badInput("Nothing was changed.");
        }
      }
    }
  }

  /**
   * An item that someone else has changed meanwhile is a conflict only if it was edited here too.
   */
  private static void apply(
      Items items,
      List<String> changed,
      Map<String, StoredValue> before,
      Map<String, StoredValue> after) {
    List<String> conflicts = new ArrayList<>();
    for (String name : changed) {
      Item<StoredValue> item = Item.raw(name);
      StoredValue now = items.get(item).orElse(null);
      StoredValue next = after.get(name);
      if (!Objects.equals(now, before.get(name)) && !Objects.equals(now, next)) {
        conflicts.add(Printable.quoted(name));
      } else if (next == null) {
        items.remove(item);
      } else {
        items.set(item, next, Expiry.KEEP);
      }
    }
    if (!conflicts.isEmpty()) {
      throw new CommandFailure(
          Exit.OTHER,
          "Nothing was changed, because "
              + Printable.listed(conflicts)
              + " is not as it was shown.");
    }
  }
}
