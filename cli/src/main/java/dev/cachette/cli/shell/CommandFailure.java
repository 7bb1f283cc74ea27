package dev.cachette.cli.shell;

import dev.cachette.error.CachetteException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;

/** Ends a command with a message and an exit code. The message may name an item, never a value. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exit;

  public CommandFailure(int exit, String message) {
    super(message);
    this.exit = exit;
  }

  public static CommandFailure badInput(String message) {
    return new CommandFailure(Exit.BAD_INPUT, message);
  }

  int exit() {
    return exit;
  }

  /** Says what went wrong. Only our own messages are known to hold no secret. */
  public static String describe(Throwable e) {
    if (e instanceof CommandFailure || e instanceof CachetteException) {
      return String.valueOf(e.getMessage());
    }
    if (e instanceof OutOfMemoryError) {
      return "Java ran out of memory. Give it more, as with CACHETTE_JAVA_OPTS=-Xmx4g.";
    }
    return "Internal error: "
        + e.getClass().getName()
        + Arrays.stream(e.getStackTrace()).findFirst().map(frame -> " in " + frame).orElse("")
        + ". Please report it.";
  }

  /** Says why a file could not be used, which Java often leaves to the exception's type. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "No such file or directory";
    }
    if (e instanceof AccessDeniedException) {
      return "Permission denied";
    }
    return String.valueOf(
        e instanceof FileSystemException known && known.getReason() != null
            ? known.getReason()
            : e.getMessage());
  }
}
