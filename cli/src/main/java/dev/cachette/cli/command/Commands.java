package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The table of commands. Reading one's annotations takes time, so each is made on demand. */
final class Commands {
  static final List<String> NAMES =
      List.of(
          "init",
          "set",
          "generate",
          "get",
          "list",
          "rm",
          "clear",
          "edit",
          "watch",
          "import",
          "export",
          "run",
          "git-credential",
          "sync",
          "conflicts",
          "slot list",
          "slot add",
          "slot remove",
          "slot replace-all",
          "passwd",
          "rotate",
          "verify",
          "copy",
          "info",
          "doctor",
          "completion");

  private Commands() {}

  private static Subcommand action(String name) {
    return switch (name) {
      case "init" -> new InitCommand();
      case "set" -> new SetCommand();
      case "generate" -> new GenerateCommand();
      case "edit" -> new EditCommand();
      case "git-credential" -> new GitCredentialCommand();
      case "sync" -> new SyncCommand();
      case "conflicts" -> new ConflictsCommand();
      case "get" -> new GetCommand();
      case "list" -> new ListCommand();
      case "rm" -> new RemoveCommand();
      case "clear" -> new ClearCommand();
      case "watch" -> new WatchCommand();
      case "import" -> new ImportCommand();
      case "export" -> new ExportCommand();
      case "run" -> new RunCommand();
      case "slot list" -> new SlotListCommand();
      case "slot add" -> new SlotAddCommand();
      case "slot remove" -> new SlotRemoveCommand();
      case "slot replace-all" -> new SlotReplaceAllCommand();
      case "passwd" -> new PasswdCommand();
      case "rotate" -> new RotateCommand();
      case "verify" -> new VerifyCommand();
      case "copy" -> new CopyCommand();
      case "info" -> new InfoCommand();
      case "doctor" -> new DoctorCommand();
      case "completion" -> new CompletionCommand();
      default -> throw new IllegalArgumentException(name);
    };
  }

  /** Returns the parser of one command's options and parameters. */
  static CommandLine parser(String name) {
    return configured(new CommandLine(action(name)))
        .setCommandName("cachette " + name)
        .setStopAtPositional(name.equals("run"));
  }

  /** Returns every command under one root, for the overview and for completion. */
  static CommandLine tree() {
    CommandLine root = new CommandLine(new Overview());
    for (String name : NAMES) {
      CommandLine parent = root;
      if (name.startsWith("slot ")) {
        if (!root.getSubcommands().containsKey("slot")) {
          root.addSubcommand("slot", new Slots());
        }
        parent = requireNonNull(root.getSubcommands().get("slot"));
      }
      parent.addSubcommand(name.substring(name.indexOf(' ') + 1), action(name));
    }
    return configured(root);
  }

  private static CommandLine configured(CommandLine parser) {
    // An argument is always itself, even if it starts with @, and -hello is not -h.
    return parser
        .setExpandAtFiles(false)
        .setPosixClusteredShortOptionsAllowed(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Path.class, NativeText::path)
        .registerConverter(UUID.class, Commands::vaultId)
        .registerConverter(Duration.class, Durations::parse);
  }

  /** Java's own parser takes groups that are too short. */
  private static UUID vaultId(String text) {
    if (!text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) {
      throw CommandFailure.badInput(
          "A vault's id is 32 hexadecimal digits in five groups. See: cachette info");
    }
    return UUID.fromString(text);
  }

  static String version() {
    try (InputStream in = requireNonNull(Commands.class.getResourceAsStream("version.txt"))) {
      return new String(in.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Command(
      name = "cachette",
      description = "Keeps secrets encrypted in a vault: a file, a database or an S3 object.",
      synopsisSubcommandLabel = "COMMAND",
      commandListHeading = "%nCommands (each has its own --help):%n",
      footer = {
        "  cachette set API_TOKEN               Store a secret, typed unseen",
        "  cachette get API_TOKEN               Print it",
        "  cachette -n shop import .env         Store a file's variables",
        "  cachette -n shop run -- ./server     Run a program with them",
        "",
        "With no option to unlock, it uses CACHETTE_PASSPHRASE, the OS keystore, CACHETTE_KEY_FILE, CACHETTE_KMS or a prompt.",
        "",
        "Exit codes: 0 done, 1 other, 2 bad usage or input, 3 no such item or vault, 4 cannot unlock, 5 damaged, 6 backend unavailable."
      })
  static final class Overview extends Subcommand {
    @Option(
        names = {"-V", "--version"},
        versionHelp = true,
        description = "Show the version.")
    boolean version;

    @Override
    int run(Shell shell, VaultAccess access) {
      throw CommandFailure.badInput("A command is needed. See: cachette --help");
    }
  }

  @Command(
      description = "List, add and remove the ways to unlock the vault.",
      synopsisSubcommandLabel = "COMMAND",
      footer = {"  cachette slot add recovery", "  cachette slot list"})
  static final class Slots extends Subcommand {
    @Override
    int run(Shell shell, VaultAccess access) {
      throw CommandFailure.badInput(
          "Say which: slot list, slot add, slot remove or slot replace-all.");
    }
  }
}
