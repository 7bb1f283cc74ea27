package dev.cachette.cli.command;

import dev.cachette.Change;
import dev.cachette.StoredValue;
import dev.cachette.Subscription;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.JsonText;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Shell;
import dev.cachette.error.SlotRevokedException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Print one line of JSON for each change, until stopped.",
      "It says \"watching\" on standard error once it is live."
    },
    footer = {"  cachette -n shop watch", "  cachette watch --values | jq -r .value"})
final class WatchCommand extends Subcommand {
  @Option(names = "--values", description = "Print the new values too.")
  private boolean values;

  @Override
  int run(Shell shell, VaultAccess access) {
    CompletableFuture<RuntimeException> end = new CompletableFuture<>();
    access.onFailure(
        failure -> {
          if (failure instanceof CommandFailure || failure instanceof SlotRevokedException) {
            end.complete((RuntimeException) failure);
          } else {
            shell.report(failure);
          }
        });
    try (Vault vault = access.open();
        Subscription subscription =
            options.storageIn(vault).watch(change -> shell.out().line(line(change)))) {
      shell.remark("watching\n");
      throw end.join();
    }
  }

  private String line(Change<StoredValue> change) {
    Map<String, Object> line = new LinkedHashMap<>();
    line.put("name", change.name());
    line.put("change", change.newValue().isPresent() ? "set" : "removed");
    if (values && change.newValue().isPresent()) {
      StoredValue value = change.newValue().get();
      if (value.text().isPresent()) {
        line.put("value", value);
      } else {
        line.put("base64", Base64.getEncoder().encodeToString(value.bytes()));
      }
    }
    return JsonText.of(line);
  }
}
