package dev.cachette.cli.launch;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes the one string that Windows starts a program with, so that each argument arrives whole and
 * as text.
 */
final class WindowsCommandLine {
  private static final Pattern BARE = Pattern.compile("[\\p{L}\\p{N}#$*+./:?@\\\\_-]+");
  private static final Pattern STARTABLE = Pattern.compile("(?is).*\\.(com|exe|bat|cmd)");

  private WindowsCommandLine() {}

  /** Takes the program's own variables, whose names ignore case. */
  static String of(Launch launch, Map<String, String> variables) {
    String program = find(launch.command().get(0), variables);
    List<String> arguments = launch.command().subList(1, launch.command().size());
    String line =
        Stream.concat(
                Stream.of('"' + program + '"'), arguments.stream().map(WindowsCommandLine::quoted))
            .collect(Collectors.joining(" "));
    if (!program.matches("(?is).*\\.(bat|cmd)[. ]*")) {
      return line;
    }
    if (Stream.concat(Stream.of(program), arguments.stream())
        .flatMapToInt(String::chars)
        .anyMatch(c -> "\"%\r\n".indexOf(c) >= 0)) {
      throw CommandFailure.badInput(
          Printable.quoted(launch.command().get(0))
              + " is a batch file, to which cmd.exe cannot pass a quote, a % or a line end as text. Run the program behind it, or leave those out.");
    }
    return '"'
        + System.getenv("SystemRoot")
        + "\\System32\\cmd.exe\" /d /e:on /v:off /s /c \""
        + line
        + '"';
  }

  /** Searches as cmd.exe does. A name that is not found is left for Windows to report. */
  private static String find(String name, Map<String, String> variables) {
    List<String> folders = new ArrayList<>();
    boolean located = name.matches("(?s).*[\\\\/:].*");
    if (located || !variables.containsKey("NoDefaultCurrentDirectoryInExePath")) {
      folders.add("");
    }
    if (!located) {
      folders.addAll(List.of(variables.getOrDefault("PATH", "").replace("\"", "").split(";")));
    }
    for (String folder : folders) {
      for (String extension :
          (";" + variables.getOrDefault("PATHEXT", ".COM;.EXE;.BAT;.CMD")).split(";", -1)) {
        File file =
            folder.isEmpty() ? new File(name + extension) : new File(folder, name + extension);
        if (STARTABLE.matcher(file.getName()).matches() && file.isFile()) {
          return file.getAbsolutePath();
        }
      }
    }
    if (name.indexOf('"') >= 0) {
      throw CommandFailure.badInput("A program's name cannot have a quote in it.");
    }
    return name;
  }

  /** By the C runtime's rules: backslashes are doubled before a quote. */
  private static String quoted(String argument) {
    return BARE.matcher(argument).matches()
        ? argument
        : '"'
            + argument.replaceAll("(\\\\*)\"", "$1$1\\\\\"").replaceFirst("(\\\\+)\\z", "$1$1")
            + '"';
  }
}
