package dev.cachette.cli.command;

import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.TextOutput;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = {"Print a value.", "It is written exactly, plus a newline only on a terminal."},
    footer = {"  cachette get API_TOKEN", "  cachette -b account get profile | jq .email"})
final class GetCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The item's name.")
  private String name = "";

  @Override
  int run(Shell shell, VaultAccess access) {
    Item<StoredValue> item = Item.raw(name);
    Optional<StoredValue> value;
    try (Vault vault = access.openReadOnly()) {
      value = options.storageIn(vault).get(item);
    }
    if (value.isEmpty()) {
      throw absent(List.of(name));
    }
    print(value.get(), shell.out());
    return Exit.DONE;
  }

  static void print(StoredValue value, TextOutput out) {
    out.write(value.bytes());
    if (out.isTerminal()) {
      out.line("");
    }
  }
}
