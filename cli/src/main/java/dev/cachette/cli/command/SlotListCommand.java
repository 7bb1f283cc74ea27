package dev.cachette.cli.command;

import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.Argon2Cost;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "List the slots, oldest first.",
      "A star marks the one that unlocked the vault."
    },
    footer = "  cachette slot list --json")
final class SlotListCommand extends Subcommand {
  @Option(names = "--json", description = "Print an array of objects.")
  private boolean json;

  @Override
  int run(Shell shell, VaultAccess access) {
    try (Vault vault = access.openReadOnly()) {
      Slot current = vault.keys().openedBy().orElse(null);
      List<Slot> slots = vault.keys().slots();
      if (json) {
        shell
            .out()
            .line(
                JsonText.of(
                    slots.stream().map(slot -> facts(slot, slot.equals(current))).toList()));
      } else {
        slots.forEach(slot -> shell.out().line(row(slot, slot.equals(current))));
      }
    }
    return Exit.DONE;
  }

  private static Map<String, Object> facts(Slot slot, boolean current) {
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("id", slot.id());
    facts.put("kind", slot.kind());
    facts.put("created", created(slot));
    facts.put("memoryKiB", slot.cost().memoryKiB());
    facts.put("passes", slot.cost().passes());
    facts.put("lanes", slot.cost().lanes());
    facts.put("current", current);
    return facts;
  }

  private static String row(Slot slot, boolean current) {
    return String.format(
            "%s  %-14s  %s  %s%s",
            slot.id(),
            slot.kind(),
            created(slot),
            slot.cost().equals(Argon2Cost.MINIMUM) ? "" : cost(slot) + "  ",
            current ? "*" : "")
        .stripTrailing();
  }

  private static String created(Slot slot) {
    return slot.created().truncatedTo(ChronoUnit.SECONDS).toString();
  }

  static String cost(Slot slot) {
    return slot.cost().memoryKiB() / 1024 + " MiB x " + slot.cost().passes();
  }
}
