package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.Snapshot;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.Format;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Write the items, unencrypted, as JSON, .env or .properties.",
      "If the format cannot hold an item, it is named and nothing is written."
    },
    footer = {"  cachette -n shop export --format json", "  cachette -n shop export -o shop.env"})
final class ExportCommand extends Subcommand {
  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "json, env or properties. Default: by the file's name, else json.")
  private @Nullable Format format;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write to a new file that only you can read.")
  private @Nullable Path file;

  @Option(names = "--overwrite", description = "Replace that file if it exists.")
  private boolean overwrite;

  @Mixin private final ItemSelection selection = new ItemSelection();

  @Override
  int run(Shell shell, VaultAccess access) {
    Optional<Path> target = Optional.ofNullable(file).filter(path -> !path.toString().equals("-"));
    Format chosen =
        Optional.ofNullable(format).or(() -> target.flatMap(Format::of)).orElse(Format.JSON);
    target.ifPresent(path -> requireFree(path, access));
    Snapshot snapshot;
    try (Vault vault = access.openReadOnly()) {
      snapshot = options.storageIn(vault).getAll();
    }
    SortedMap<String, StoredValue> items = selection.from(snapshot);
    String text = chosen.write(items);
    items.forEach((name, value) -> chosen.caution(name, value).ifPresent(shell::note));
    if (snapshot.names().isEmpty()) {
      shell.note("There is no item in " + options.scope() + ". See: cachette info");
    }
    if (target.isPresent()) {
      PrivateFile.write(target.get(), text.getBytes(UTF_8), overwrite);
    } else {
      shell.out().print(text);
    }
    return DamageCounter.report(shell, snapshot.damaged().size());
  }

  private void requireFree(Path path, VaultAccess access) {
    if (access.dependsOn(path)) {
      throw CommandFailure.badInput(path + " is the vault, or unlocks it. Choose another path.");
    }
    if (!overwrite && Files.isRegularFile(path)) {
      throw CommandFailure.badInput(path + " exists. Give --overwrite to replace it.");
    }
  }
}
