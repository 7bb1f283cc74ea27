package dev.cachette.cli.launch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import dev.cachette.cli.shell.Shell;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A program to run.
 *
 * @param unset variables of this process that it must not get
 * @param set variables to add, after those are taken out
 */
public record Launch(List<String> command, Set<String> unset, Map<String, String> set) {
  static final int NOT_RUNNABLE = 126;
  static final int NOT_FOUND = 127;

  /** Linux's limit on one {@code NAME=value}, with its closing NUL. */
  private static final int LINUX_LIMIT = 128 * 1024;

  /** Returns why a variable would not reach a program intact, if it would not. */
  public static Optional<String> objection(String name, String value) {
    if (name.indexOf('=') >= 0 || name.indexOf('\0') >= 0) {
      return Optional.of("has = or a NUL in its name");
    }
    if (value.indexOf('\0') >= 0) {
      return Optional.of("has a NUL");
    }
    boolean tooLong =
        "Linux".equals(System.getProperty("os.name"))
            && (name + "=" + value).getBytes(UTF_8).length >= LINUX_LIMIT;
    return tooLong ? Optional.of("over Linux's limit of 128 KiB") : Optional.empty();
  }

  /** Becomes the program where the system allows it. Elsewhere, waits and returns its exit code. */
  public int run() {
    if (Shell.isWindows()) {
      return WindowsSpawn.run(this);
    }
    Exec.attempt(this);
    return Spawn.run(this);
  }

  CommandFailure failed(int exit, String reason) {
    return new CommandFailure(
        exit, Printable.quoted(command.get(0)) + " cannot be run: " + reason + ".");
  }

  /** Leaves out the values. */
  @Override
  public String toString() {
    return "Launch";
  }
}
