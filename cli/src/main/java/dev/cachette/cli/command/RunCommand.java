package dev.cachette.cli.command;

import dev.cachette.Snapshot;
import dev.cachette.Storage;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultOptions;
import dev.cachette.cli.format.ExportChecks;
import dev.cachette.cli.launch.Launch;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Run a program with the items as environment variables. Of several namespaces, the later wins.",
      "The exit code is the program's. It does not get CACHETTE_PASSPHRASE or CACHETTE_VAULT."
    },
    customSynopsis = "cachette run [OPTIONS] -- COMMAND...",
    footer = {
      "  cachette -n shared -n shop run -- npm start",
      "  cachette run -- sh -c 'psql \"$DATABASE_URL\"'"
    })
final class RunCommand extends Subcommand {
  @Parameters(
      paramLabel = "COMMAND",
      arity = "1..*",
      description = "The program and its arguments.")
  private List<String> command = new ArrayList<>();

  @Mixin private final ItemSelection selection = new ItemSelection();

  @Override
  int run(Shell shell, VaultAccess access) {
    List<Snapshot> snapshots;
    try (Vault vault = access.openReadOnly()) {
      snapshots = options.storagesIn(vault).stream().map(Storage::getAll).toList();
    }
    if (snapshots.stream().anyMatch(snapshot -> !snapshot.damaged().isEmpty())) {
      throw new CommandFailure(
          Exit.DAMAGED,
          "The program was not run, because "
              + options.scope()
              + " has a damaged record. See: cachette verify");
    }
    SortedMap<String, StoredValue> items = new TreeMap<>();
    snapshots.forEach(snapshot -> items.putAll(selection.from(snapshot)));
    ExportChecks.check(items, "passed as a variable", Launch::objection);
    for (int at = 0; at < snapshots.size(); at++) {
      if (snapshots.get(at).names().isEmpty()) {
        shell.note("There is no item in " + options.scope(at) + " to pass on.");
      }
    }
    Set<String> unset =
        new HashSet<>(List.of(VaultOptions.PASSPHRASE_VARIABLE, VaultOptions.VAULT_VARIABLE));
    Map<String, String> set = new LinkedHashMap<>();
    // If the launcher changed LC_ALL, this is "=" and the caller's value, or empty if there was
    // none.
    String locale = System.getProperty("cachette.callerLocale");
    if (locale != null) {
      unset.add("LC_ALL");
      if (!locale.isEmpty()) {
        set.put("LC_ALL", NativeText.exact(locale.substring(1), "LC_ALL"));
      }
    }
    items.forEach((name, value) -> set.put(name, value.text().orElseThrow()));
    return new Launch(command, unset, set).run();
  }

  @Override
  boolean takesSeveralNamespaces() {
    return true;
  }
}
