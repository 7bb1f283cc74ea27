package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.Item;
import dev.cachette.Items;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.backend.NoVaultException;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.format.Format;
import dev.cachette.cli.format.ParsedFile;
import dev.cachette.cli.format.ReadOptions;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.ProgressBar;
import dev.cachette.cli.shell.Shell;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Store the items of a .env, .properties, JSON, YAML or INI file.",
      "It is one commit. If an item exists with another value, nothing is imported, unless --overwrite is given."
    },
    footer = {
      "  cachette -n shop import .env.local --dry-run",
      "  cachette import old.properties --encoding windows-1252",
      "  fetch-secrets | cachette import - --format json"
    })
final class ImportCommand extends Subcommand {

  private static final int LARGE = 1000;
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  @Parameters(paramLabel = "FILE", description = "The file, or - for standard input.")
  private Path file = Path.of("-");

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "json, env, properties, yaml or ini. Default: by the file's name.")
  private @Nullable Format format;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of a file with no byte-order mark. Default: UTF-8.")
  private Charset encoding = UTF_8;

  @Option(
      names = "--flatten",
      paramLabel = "SEPARATOR",
      description = "Make an item of each nested value, with names joined by this, such as __.")
  private @Nullable String separator;

  @Option(
      names = "--expand",
      description =
          "Resolve $${NAME} from the file's earlier items, and then from the environment.")
  private boolean expand;

  @Option(names = "--overwrite", description = "Replace items that have other values.")
  private boolean overwrite;

  @Option(names = "--dry-run", description = "List what would be done, and do nothing.")
  private boolean dryRun;

  /** What the file means for one item. */
  private enum ImportStep {
    ADD,
    REPLACE,
    KEEP
  }

  @Override
  int run(Shell shell, VaultAccess access) {
    byte[] bytes = ImportSource.read(piped() ? null : file, shell, source());
    Format chosen =
        Optional.ofNullable(format)
            .or(() -> Format.of(file))
            .orElseThrow(
                () ->
                    CommandFailure.badInput(
                        "The file's name does not tell its format. "
                            + Format.resembling(
                                    new String(bytes, 0, Math.min(bytes.length, 8192), UTF_8))
                                .map(like -> "It looks like " + like + ". ")
                                .orElse("")
                            + "Give --format json, env, properties, yaml or ini."));
    ParsedFile parsed =
        chosen.read(
            bytes,
            encoding,
            source(),
            new ReadOptions(separator, expand ? shell.variables() : null));
    parsed.warnings().forEach(shell::note);
    Map<String, StoredValue> items = parsed.items();
    if (items.isEmpty()) {
      shell.note(source() + " has no item in it.");
    }
    Map<String, ImportStep> steps = new LinkedHashMap<>();
    try (Vault vault = dryRun ? access.openReadOnly() : access.openOrCreate();
        ProgressBar bar =
            new ProgressBar(shell, "Importing", () -> items.size() < LARGE ? 0 : items.size())) {
      steps.putAll(
          options
              .storageIn(vault)
              .withTimeout(PATIENCE)
              .transactAndGet(tx -> apply(items, tx, bar)));
    } catch (NoVaultException onlyInADryRun) {
      shell.note("There is no vault yet. The import would create one.");
      items.keySet().forEach(name -> steps.put(name, ImportStep.ADD));
    }
    if (dryRun) {
      steps.forEach(
          (name, step) ->
              shell
                  .out()
                  .line(step.name().toLowerCase(Locale.ROOT) + " " + shell.out().shown(name)));
    }
    shell.note(
        (dryRun ? "Would import" : "Imported")
            + " into "
            + options.scope()
            + ": "
            + named(steps, ImportStep.ADD).size()
            + " added, "
            + named(steps, ImportStep.REPLACE).size()
            + " replaced, "
            + named(steps, ImportStep.KEEP).size()
            + " unchanged.");
    return Exit.DONE;
  }

  private Map<String, ImportStep> apply(Map<String, StoredValue> items, Items tx, ProgressBar bar) {
    Map<String, ImportStep> steps = new LinkedHashMap<>();
    items.forEach(
        (name, value) -> {
          Item<StoredValue> item = Item.raw(name);
          // A number that went out to a .env file comes back as text, and is still the same.
          ImportStep step =
              tx.get(item)
                  .map(
                      old ->
                          Arrays.equals(old.bytes(), value.bytes())
                              ? ImportStep.KEEP
                              : ImportStep.REPLACE)
                  .orElse(ImportStep.ADD);
          if (step != ImportStep.KEEP && !dryRun) {
            tx.set(item, value);
          }
          steps.put(name, step);
          bar.accept(steps.size());
        });
    List<String> conflicts = named(steps, ImportStep.REPLACE);
    if (!overwrite && !conflicts.isEmpty()) {
      throw new CommandFailure(
          Exit.OTHER,
          "Nothing was imported, because "
              + options.scope()
              + " has other values for "
              + Printable.listed(conflicts)
              + ". Give --overwrite to replace them.");
    }
    return steps;
  }

  private static List<String> named(Map<String, ImportStep> steps, ImportStep step) {
    return steps.keySet().stream()
        .filter(name -> steps.get(name) == step)
        .map(Printable::quoted)
        .toList();
  }

  private boolean piped() {
    return file.toString().equals("-");
  }

  private String source() {
    return piped() ? "Standard input" : file.toString();
  }
}
