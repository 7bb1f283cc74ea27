package dev.cachette.cli.command;

import dev.cachette.cli.access.LazyKeystore;
import dev.cachette.cli.access.VaultAccess;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.NativeText;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.startup.Plugins;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Finds the command among the arguments, runs it, and turns any failure into one line. */
public record Dispatcher(Shell shell, LazyKeystore keystore) {
  /** Returns the exit code. */
  public int run(List<String> arguments) {
    try {
      for (int i = 0; i < arguments.size(); i++) {
        NativeText.exact(arguments.get(i), "Argument " + (i + 1));
      }
      Plugins.load(shell.variable("CACHETTE_PLUGINS").orElse(null));
      return dispatch(arguments);
    } catch (ParameterException e) {
      shell.note(UsageErrors.describe(e));
      return Exit.BAD_INPUT;
    } catch (RuntimeException | Error e) {
      shell.report(e);
      return Exit.of(e);
    }
  }

  private int dispatch(List<String> arguments) {
    if (!arguments.isEmpty() && arguments.get(0).equals("help")) {
      return dispatch(Stream.concat(Stream.of("--help"), arguments.stream().skip(1)).toList());
    }
    for (String name : Commands.NAMES) {
      List<String> words = List.of(name.split(" ", -1));
      if (arguments.containsAll(words)) {
        CommandLine parser = Commands.parser(name);
        Optional<List<String>> rest = without(words, arguments, parser);
        if (rest.isPresent()) {
          return execute(parser, rest.get());
        }
      }
    }
    if (arguments.isEmpty()) {
      shell.remark(Commands.tree().getUsageMessage(Help.Ansi.OFF));
      return Exit.BAD_INPUT;
    }
    return execute(Commands.tree(), arguments);
  }

  /**
   * Takes out a command's words, if only its options come before them. That lets any option stand
   * on either side of the command.
   */
  private static Optional<List<String>> without(
      List<String> words, List<String> arguments, CommandLine parser) {
    List<String> rest = new ArrayList<>(arguments);
    int at = 0;
    for (String word : words) {
      while (at < rest.size() && rest.get(at).startsWith("-") && !rest.get(at).equals("--")) {
        OptionSpec option = parser.getCommandSpec().optionsMap().get(rest.get(at));
        at += option == null ? 1 : 1 + option.arity().min();
      }
      if (at >= rest.size() || !rest.remove(at).equals(word)) {
        return Optional.empty();
      }
    }
    return Optional.of(rest);
  }

  private int execute(CommandLine parser, List<String> arguments) {
    // A value after an = is a value, even if it looks like an option.
    parser.setAllowOptionsAsOptionParameters(
        arguments.stream().anyMatch(word -> word.matches("(?s)--?[a-z-]+=-.*")));
    ParseResult result = parser.parseArgs(arguments.toArray(new String[0]));
    while (result.hasSubcommand()) {
      result = result.subcommand();
    }
    CommandLine chosen = result.commandSpec().commandLine();
    if (parser.isVersionHelpRequested()) {
      shell.out().line("cachette " + Commands.version());
      return Exit.DONE;
    }
    if (parser.isUsageHelpRequested() || chosen.isUsageHelpRequested()) {
      shell.out().print(chosen.getUsageMessage(Help.Ansi.OFF));
      return Exit.DONE;
    }
    if (!chosen.equals(parser) && chosen.getSubcommands().isEmpty()) {
      // Reached through the tree, a command would not see the options before it.
      throw new ParameterException(chosen, "");
    }
    Subcommand action = chosen.getCommand();
    action.options.check(() -> action.usualNamespace(shell), action.takesSeveralNamespaces());
    try (VaultAccess access = new VaultAccess(action.options, shell, keystore)) {
      return action.run(shell, access);
    }
  }
}
