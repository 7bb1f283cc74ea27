package dev.cachette.cli.command;

import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.Shell;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Print the items' names, sorted, one a line.",
    footer = {"  cachette -n shop list", "  cachette list --json"})
final class ListCommand extends Subcommand {
  @Option(names = "--json", description = "Print an array of names.")
  private boolean json;

  @Option(
      names = {"-l", "--long"},
      description = "Also print each item's kind, size, age and expiry.")
  private boolean details;

  private record Row(
      String name, String kind, int size, Instant written, Optional<Instant> expires) {}

  @Override
  int run(Shell shell, VaultAccess access) {
    DamageCounter damage = new DamageCounter(shell, access);
    if (details) {
      return Math.max(listLong(shell, access), damage.report());
    }
    SortedSet<String> names;
    try (Vault vault = access.openReadOnly()) {
      names = options.storageIn(vault).names();
    }
    if (json) {
      shell.out().line(JsonText.of(names));
    } else {
      shell
          .out()
          .print(
              names.stream()
                  .map(name -> shell.out().shown(name) + "\n")
                  .collect(Collectors.joining()));
    }
    return damage.report();
  }

  private int listLong(Shell shell, VaultAccess access) {
    SortedMap<String, Row> rows = new TreeMap<>();
    List<RecordId> damaged = new ArrayList<>();
    try (Vault vault = access.openReadOnly()) {
      options
          .storageIn(vault)
          .forEachPage(
              page -> {
                damaged.addAll(page.damaged());
                for (String name : page.names()) {
                  Item<StoredValue> item = Item.raw(name);
                  StoredValue value = page.get(item).orElseThrow();
                  rows.put(
                      name,
                      new Row(
                          name,
                          value.kind().name().toLowerCase(Locale.ROOT),
                          value.bytes().length,
                          page.written(item).orElseThrow(),
                          page.expiry(item)));
                }
              });
    }
    Instant now = Instant.now();
    shell
        .out()
        .print(
            json
                ? JsonText.of(rows.values().stream().map(ListCommand::facts).toList()) + "\n"
                : rows.values().stream()
                    .map(
                        row ->
                            "%-6s %8d %4s old  %-8s %s\n"
                                .formatted(
                                    row.kind(),
                                    row.size(),
                                    Durations.roughly(Duration.between(row.written(), now)),
                                    row.expires()
                                        .map(
                                            end ->
                                                Durations.roughly(Duration.between(now, end))
                                                    + " left")
                                        .orElse("-"),
                                    shell.out().shown(row.name())))
                    .collect(Collectors.joining()));
    return DamageCounter.report(shell, damaged.size());
  }

  private static Map<String, Object> facts(Row row) {
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("name", row.name());
    facts.put("kind", row.kind());
    facts.put("size", row.size());
    facts.put("written", row.written().toString());
    row.expires().ifPresent(end -> facts.put("expires", end.toString()));
    return facts;
  }
}
