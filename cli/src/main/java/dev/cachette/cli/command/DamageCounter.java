package dev.cachette.cli.command;

import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import dev.cachette.error.DamagedException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Counts the damaged records that a command passed over, to report after the rest is given. */
final class DamageCounter {
  private final Shell shell;
  private final Set<String> seen = ConcurrentHashMap.newKeySet();

  DamageCounter(Shell shell, VaultAccess access) {
    this.shell = shell;
    access.onFailure(
        failure -> {
          if (failure instanceof DamagedException) {
            // The message names the record, and two listings may meet the same one.
            seen.add(CommandFailure.describe(failure));
          } else {
            shell.report(failure);
          }
        });
  }

  /** Returns the exit code. */
  int report() {
    return report(shell, seen.size());
  }

  static int report(Shell shell, int records) {
    if (records == 0) {
      return Exit.DONE;
    }
    shell.note("Left out " + Printable.count(records, "damaged record") + ". See: cachette verify");
    return Exit.DAMAGED;
  }
}
