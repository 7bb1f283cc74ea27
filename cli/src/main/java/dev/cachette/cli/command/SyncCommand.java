package dev.cachette.cli.command;

import dev.cachette.Vault;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.cli.access.RemoteOptions;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.access.VaultAddress;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressCount;
import dev.cachette.cli.shell.Shell;
import dev.cachette.error.DamagedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.sync.Sync;
import dev.cachette.sync.SyncStatus;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Sync a namespace or a bucket with a remote vault.",
      "The remote is made once, with init. The same secrets are tried on it unless others are given."
    },
    footer = {
      "  cachette -b settings sync postgresql://me@db/app",
      "  cachette sync s3://bucket/vault --remote-passphrase-file remote.txt --watch"
    })
final class SyncCommand extends Subcommand {
  @Parameters(
      paramLabel = "REMOTE",
      description = "A path or URL, as for --vault. Give - to read it from standard input.")
  private String address = "";

  @Option(names = "--watch", description = "Go on syncing after each change, until stopped.")
  private boolean watch;

  @Option(
      names = "--compare-all",
      description = "Compare every item, whatever the remote's log says.")
  private boolean compareAll;

  @Option(
      names = "--repair",
      description = "Replace each damaged record with what the other side has.")
  private boolean repair;

  @Option(
      names = "--accept-remote",
      description = "Trust a remote that was replaced, or restored from a backup.")
  private boolean accept;

  @Mixin private final RemoteOptions remote = new RemoteOptions();

  private String lastSaid = "";

  @Override
  boolean takesSeveralNamespaces() {
    return true;
  }

  @Override
  int run(Shell shell, VaultAccess access) {
    Supplier<Vault> opener = access.remote(VaultAddress.parseOrRead(address, shell), remote);
    try (Vault vault = access.openOrCreate()) {
      Supplier<Sync.Builder> settings =
          () -> {
            Sync.Builder builder = Sync.builder(vault, opener);
            options.storagesIn(vault).forEach(builder::include);
            return builder;
          };
      try {
        SyncStatus status = once(shell, settings.get());
        if (!watch) {
          return status.stopped().values().stream().mapToInt(Exit::of).max().orElse(Exit.DONE);
        }
      } catch (BackendUnavailableException | OperationTimeoutException offline) {
        if (!watch) {
          throw offline;
        }
      }
      CompletableFuture<RuntimeException> end = new CompletableFuture<>();
      try (Sync sync =
          settings
              .get()
              .onConflict(
                  conflict ->
                      shell.note(
                          Printable.quoted(conflict.name())
                              + " has a conflict. See: cachette conflicts"))
              .onStatus(status -> follow(shell, status, end))
              .start()) {
        shell.remark("watching\n");
        throw end.join();
      }
    }
  }

  private SyncStatus once(Shell shell, Sync.Builder settings) {
    try (ProgressCount progress = new ProgressCount(shell, "Syncing");
        Sync sync =
            settings
                .manual()
                .onStatus(status -> progress.show(status.unitsDone(), status.pending()))
                .start()) {
      SyncStatus status;
      try {
        if (accept) {
          sync.acceptRemote();
        }
        status = repair ? sync.repair() : compareAll ? sync.compareAll() : sync.now();
      } catch (DamagedException e) {
        throw sync.status().awaitsAcceptance()
            ? new CommandFailure(Exit.DAMAGED, e.getMessage() + " Give --accept-remote for that.")
            : e;
      } finally {
        progress.close();
      }
      status
          .stopped()
          .forEach(
              (unit, why) ->
                  shell.note(
                      Printable.quoted(unit)
                          + " was not synced. "
                          + (why instanceof DamagedException
                              ? "It is damaged on one side. Give --repair."
                              : why.getMessage())));
      int conflicts = sync.conflicts().size();
      shell.note(
          "Synced "
              + options.scope()
              + (conflicts == 0
                  ? "."
                  : ", with "
                      + Printable.count(conflicts, "conflict")
                      + ". See: cachette conflicts"));
      return status;
    }
  }

  /** An outage is waited out. Any other failure needs a person. */
  private void follow(Shell shell, SyncStatus status, CompletableFuture<RuntimeException> end) {
    RuntimeException failure = status.failure().orElse(null);
    if (failure != null
        && Exit.of(failure) != Exit.UNAVAILABLE
        && !(failure instanceof OutcomeUnknownException)) {
      end.complete(failure);
      return;
    }
    String state =
        failure != null
            ? "Offline, with " + status.pending() + " to send."
            : !status.stopped().isEmpty()
                ? "Not synced: " + Printable.listed(status.stopped().keySet())
                : "In sync.";
    if (!state.equals(lastSaid)
        && (failure != null || status.pending() <= status.stopped().size())) {
      lastSaid = state;
      shell.note(state);
    }
  }
}
