package dev.cachette.cli.command;

import dev.cachette.Slot;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Describe the vault: its place, slots, namespaces and buckets.",
    footer = "  cachette info --json | jq -r '.namespaces[]'")
final class InfoCommand extends Subcommand {
  @Option(names = "--json", description = "Print one object.")
  private boolean json;

  @Override
  int run(Shell shell, VaultAccess access) {
    DamageCounter damage = new DamageCounter(shell, access);
    Map<String, Object> facts = new LinkedHashMap<>();
    try (Vault vault = access.openReadOnly()) {
      facts.put("vault", vault.backend().toString());
      facts.put("id", vault.id().toString());
      facts.put("format", vault.maintenance().formatVersion());
      facts.put("epoch", vault.keys().epoch());
      facts.put("rotation", vault.keys().rotationUnfinished() ? "unfinished" : "finished");
      facts.put("slots", vault.keys().slots().stream().map(Slot::kind).toList());
      facts.put("records", vault.maintenance().countRecords());
      facts.put("namespaces", vault.namespaces());
      facts.put("buckets", vault.buckets());
    }
    if (json) {
      shell.out().line(JsonText.of(facts));
    } else {
      facts.forEach(
          (label, fact) ->
              shell.out().line(String.format("%-11s %s", label, Printable.escaped(words(fact)))));
    }
    return damage.report();
  }

  private static String words(Object fact) {
    if (fact instanceof Collection<?> list) {
      return list.isEmpty()
          ? "(none)"
          : list.stream().map(String::valueOf).collect(Collectors.joining(", "));
    }
    return fact.toString();
  }
}
