package dev.cachette.cli.command;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Remove items.",
      "Those that exist go in one commit. Any others are named, with exit code 3."
    },
    footer = "  cachette rm OLD_TOKEN OLD_SECRET")
final class RemoveCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", arity = "1..*", description = "The items' names.")
  private List<String> names = new ArrayList<>();

  @Override
  int run(Shell shell, VaultAccess access) {
    List<Item<StoredValue>> items = names.stream().distinct().map(Item::raw).toList();
    List<String> missing;
    try (Vault vault = access.open()) {
      missing = options.storageIn(vault).transactAndGet(tx -> remove(items, tx));
    }
    if (!missing.isEmpty()) {
      throw absent(missing);
    }
    return Exit.DONE;
  }

  private static List<String> remove(List<Item<StoredValue>> items, Items tx) {
    List<String> missing = new ArrayList<>();
    for (Item<StoredValue> item : items) {
      if (!tx.remove(item)) {
        missing.add(item.name());
      }
    }
    return missing;
  }
}
