package dev.cachette.cli.command;

import dev.cachette.Expiry;
import dev.cachette.Item;
import dev.cachette.StoredValue;
import dev.cachette.Vault;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.wire.Utf8;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Store a value from standard input or a hidden prompt.",
      "A single line of text loses its line end. Anything else is kept byte for byte."
    },
    footer = {
      "  cachette set API_TOKEN",
      "  mint-token | cachette set session --require-value --ttl 90s",
      "  cachette set tls-key --raw < key.der"
    })
final class SetCommand extends Subcommand {
  private static final int LIMIT = 16 << 20;

  @Parameters(paramLabel = "NAME", description = "The item's name.")
  private String name = "";

  @Option(
      names = "--ttl",
      paramLabel = "TIME",
      description = "Expire after this time, such as 90s, 15m, 12h or 30d.")
  private @Nullable Duration ttl;

  @Option(names = "--raw", description = "Keep a line end too.")
  private boolean raw;

  @Option(
      names = "--require-value",
      description = "Refuse an empty value, which a command that failed leaves in a pipe.")
  private boolean required;

  @Override
  int run(Shell shell, VaultAccess access) {
    Item<StoredValue> item = Item.raw(name);
    StoredValue value = shell.typing() ? typed(shell) : piped(shell);
    boolean empty = value.bytes().length == 0;
    if (empty && required) {
      throw CommandFailure.badInput("The value is empty, so nothing was stored.");
    }
    try (Vault vault = access.openOrCreate()) {
      if (ttl != null) {
        // A command ends before the vault's own sweep would start.
        vault.maintenance().purge();
      }
      options.storageIn(vault).set(item, value, ttl == null ? Expiry.NEVER : Expiry.after(ttl));
    }
    if (empty) {
      shell.note(
          Printable.quoted(name)
              + " is now empty. To refuse an empty value, give --require-value.");
    }
    return Exit.DONE;
  }

  private StoredValue typed(Shell shell) {
    char[] text =
        shell
            .terminalFor("the value", "Pipe it in.")
            .askValue("Value of " + Printable.escaped(name) + ": ");
    return StoredValue.ofText(new String(text));
  }

  private StoredValue piped(Shell shell) {
    // A line end may yet be dropped. The value's own check refuses what is over the limit.
    byte[] bytes = shell.read(LIMIT + 2);
    String text = Utf8.decode(bytes);
    if (text == null) {
      return StoredValue.ofBytes(bytes);
    }
    return StoredValue.ofText(raw ? text : withoutLineEnd(text));
  }

  private static String withoutLineEnd(String text) {
    String line =
        text.substring(
            0, text.length() - (text.endsWith("\r\n") ? 2 : text.endsWith("\n") ? 1 : 0));
    return line.chars().anyMatch(c -> c == '\n' || c == '\r' || c == 0) ? text : line;
  }
}
