package dev.cachette.cli.command;

import dev.cachette.cli.shell.CommandFailure;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.OverwrittenOptionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Words mistakes in the arguments. Picocli's messages quote them, and one may be a secret. */
final class UsageErrors {
  private static final Pattern OPTION = Pattern.compile("(-[a-zA-Z]|--[a-z][a-z-]{0,30})(=.*)?");

  private UsageErrors() {}

  static String describe(ParameterException e) {
    CommandSpec command = e.getCommandLine().getCommandSpec();
    return problem(e, command) + " See: " + command.qualifiedName() + " --help";
  }

  private static String problem(ParameterException e, CommandSpec command) {
    if (e instanceof UnmatchedArgumentException unmatched) {
      return unmatched(unmatched, command);
    }
    if (e instanceof MissingParameterException missing) {
      ArgSpec first = missing.getMissing().get(0);
      return name(first) + (first.isOption() ? " needs a value." : " is missing.");
    }
    if (e instanceof OverwrittenOptionException repeated) {
      return name(repeated.getOverwritten()) + " was given twice.";
    }
    ArgSpec argument = e.getArgSpec();
    if (argument == null) {
      return "The arguments were not understood.";
    }
    if (e.getCause() instanceof CommandFailure failure) {
      return name(argument) + ": " + failure.getMessage();
    }
    Iterable<String> choices = argument.completionCandidates();
    return name(argument)
        + (choices == null
            ? " has a value that it cannot take."
            : " is one of " + String.join(", ", choices) + ".");
  }

  private static String unmatched(UnmatchedArgumentException e, CommandSpec command) {
    Matcher option = OPTION.matcher(e.getUnmatched().isEmpty() ? "" : e.getUnmatched().get(0));
    if (option.matches()) {
      return "There is no option " + option.group(1) + " here.";
    }
    if (!command.subcommands().isEmpty()) {
      List<String> near = e.getSuggestions();
      return "There is no such command."
          + (near.isEmpty() ? "" : " Did you mean " + String.join(" or ", near) + "?");
    }
    return command.userObject() instanceof SetCommand
        ? "A value is never an argument, where others could see it. Pipe it in, or type it when asked."
        : "There are too many arguments.";
  }

  private static String name(ArgSpec argument) {
    return argument instanceof OptionSpec option ? option.longestName() : argument.paramLabel();
  }
}
