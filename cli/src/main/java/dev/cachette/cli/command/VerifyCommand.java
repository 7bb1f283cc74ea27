package dev.cachette.cli.command;

import dev.cachette.Maintenance;
import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.TextOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Authenticate every record of the vault.",
      "The exit code is 5 while a damaged one remains."
    },
    footer = {
      "  cachette verify",
      "  cachette copy damaged.db && cachette verify --remove-damaged"
    })
final class VerifyCommand extends Subcommand {
  @Option(names = "--json", description = "Print one object.")
  private boolean json;

  @Option(
      names = "--remove-damaged",
      description = "Delete the damaged records for good. On a terminal it asks first.")
  private boolean remove;

  @Mixin private final Confirmation confirmation = new Confirmation();

  @Override
  int run(Shell shell, VaultAccess access) {
    Maintenance.Report report;
    List<RecordId> removed = List.of();
    try (Vault vault = remove ? access.open() : access.openReadOnly()) {
      try (ProgressBar bar =
          new ProgressBar(shell, "Verifying", vault.maintenance()::countRecords)) {
        report = vault.maintenance().withProgress(bar).verify();
      }
      if (remove && !report.damaged().isEmpty()) {
        confirmation.ask(
            shell,
            "Delete " + Printable.count(report.damaged().size(), "damaged record") + " for good?");
        removed = report.damaged().stream().filter(vault.maintenance()::removeDamaged).toList();
      }
    }
    print(report, removed, shell.out());
    if (remove || report.damaged().isEmpty()) {
      return Exit.DONE;
    }
    shell.note(
        "Restore the vault from a backup, or give up what is damaged with: cachette verify --remove-damaged");
    return Exit.DAMAGED;
  }

  private void print(Maintenance.Report report, List<RecordId> removed, TextOutput out) {
    if (json) {
      Map<String, Object> facts = new LinkedHashMap<>();
      facts.put("records", report.records());
      facts.put("damaged", report.damaged().stream().map(RecordId::toString).toList());
      facts.put("removed", removed.stream().map(RecordId::toString).toList());
      out.line(JsonText.of(facts));
      return;
    }
    Set<RecordId> gone = Set.copyOf(removed);
    report.damaged().forEach(id -> out.line((gone.contains(id) ? "removed " : "damaged ") + id));
    out.line(
        Printable.count(report.records(), "record")
            + " checked, "
            + report.damaged().size()
            + " damaged");
  }
}
