package dev.cachette.cli.command;

import dev.cachette.Expiry;
import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import java.security.SecureRandom;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Store a random secret.",
      "It is not printed, and replaces an item only if --overwrite is given."
    },
    footer = {
      "  cachette generate SESSION_KEY",
      "  cachette generate PIN --length 8 --characters 0123456789"
    })
final class GenerateCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "The item's name.")
  private String name = "";

  @Option(
      names = "--length",
      paramLabel = "N",
      description = "How many characters. Default: 43, which makes 256 bits.")
  private int length = 43;

  @Option(
      names = "--characters",
      paramLabel = "SET",
      description = "The characters to draw from. Default: letters and digits.")
  private String characters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

  @Option(
      names = "--ttl",
      paramLabel = "TIME",
      description = "Expire after this time, such as 30d.")
  private @Nullable Duration ttl;

  @Option(names = "--overwrite", description = "Replace the item if it exists.")
  private boolean overwrite;

  @Override
  int run(Shell shell, VaultAccess access) {
    Item<String> item = Item.of(name, String.class);
    int[] alphabet = characters.codePoints().distinct().toArray();
    if (length < 1 || length > 65_536 || alphabet.length < 2) {
      throw CommandFailure.badInput(
          "A secret is 1 to 65,536 characters, from a set of at least two.");
    } else if (characters.matches(".*(a-z|A-Z|0-9|a-f).*")) {
      throw CommandFailure.badInput("--characters takes no ranges. List every character.");
    }
    String secret =
        new String(
            new SecureRandom().ints(length, 0, alphabet.length).map(at -> alphabet[at]).toArray(),
            0,
            length);
    try (Vault vault = access.openOrCreate()) {
      options
          .storageIn(vault)
          .transact(
              items -> {
                if (!overwrite && items.contains(item)) {
                  throw new CommandFailure(
                      Exit.OTHER,
                      Printable.quoted(name)
                          + " exists, and was kept. Give --overwrite to replace it.");
                }
                items.set(item, secret, ttl == null ? Expiry.NEVER : Expiry.after(ttl));
              });
    }
    return Exit.DONE;
  }
}
