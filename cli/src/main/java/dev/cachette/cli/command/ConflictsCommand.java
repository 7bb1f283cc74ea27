package dev.cachette.cli.command;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.TextOutput;
import dev.cachette.sync.Conflict;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "List the values that lost in a sync, or act on one.",
      "It reads only the local vault. The next sync tells the other devices."
    },
    footer = {
      "  cachette -b settings conflicts",
      "  cachette -b settings conflicts restore 3f2a9c4107be"
    })
final class ConflictsCommand extends Subcommand {
  enum Action {
    LIST,
    SHOW,
    RESTORE,
    DISMISS;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "ACTION",
      description = "list, show, restore or dismiss. Default: list.")
  private Action action = Action.LIST;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "ID",
      description = "The conflict's id, from the list.")
  private @Nullable String id;

  @Option(names = "--json", description = "List an array of objects.")
  private boolean json;

  @Override
  int run(Shell shell, VaultAccess access) {
    if ((action == Action.LIST) != (id == null)) {
      throw CommandFailure.badInput(
          "Give show, restore or dismiss with a conflict's id, or neither.");
    }
    DamageCounter damage = new DamageCounter(shell, access);
    try (Vault vault =
        action == Action.LIST || action == Action.SHOW ? access.openReadOnly() : access.open()) {
      List<Conflict> all = Conflict.in(options.storageIn(vault));
      switch (action) {
        case LIST -> list(all, shell.out());
        case SHOW -> GetCommand.print(chosen(all).value(Item.raw("any")), shell.out());
        case RESTORE -> chosen(all).restore();
        case DISMISS -> chosen(all).dismiss();
      }
    }
    return damage.report();
  }

  private Conflict chosen(List<Conflict> all) {
    return all.stream()
        .filter(conflict -> idOf(conflict).equals(id))
        .findFirst()
        .orElseThrow(
            () ->
                new CommandFailure(
                    Exit.ABSENT, "There is no conflict with that id in " + options.scope() + "."));
  }

  /** One writer's ids all start alike, so the end is shown. */
  private static String idOf(Conflict conflict) {
    return conflict.id().toString().substring(24);
  }

  private void list(List<Conflict> all, TextOutput out) {
    if (json) {
      out.line(
          JsonText.of(
              all.stream()
                  .map(
                      conflict ->
                          new TreeMap<>(
                              Map.of(
                                  "id",
                                  idOf(conflict),
                                  "name",
                                  conflict.name(),
                                  "written",
                                  conflict.written().toString())))
                  .toList()));
    } else {
      all.forEach(
          conflict ->
              out.line(
                  idOf(conflict)
                      + "  "
                      + conflict.written().truncatedTo(ChronoUnit.SECONDS)
                      + "  "
                      + out.shown(conflict.name())));
    }
  }
}
