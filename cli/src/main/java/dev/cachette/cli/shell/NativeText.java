package dev.cachette.cli.shell;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/**
 * Guards text that crosses between Java and the system: arguments, variables and paths. Java
 * converts it by the locale, and silently substitutes what does not fit.
 */
public final class NativeText {
  private static final char SUBSTITUTE = 0xfffd;

  private NativeText() {}

  /** Returns text from the system, unless a part of it was lost in decoding. */
  public static String exact(String text, String subject) {
    if (text.indexOf(SUBSTITUTE) >= 0) {
      throw CommandFailure.badInput(
          subject
              + " has bytes that are not valid "
              + System.getProperty("sun.jnu.encoding")
              + ". Give it as UTF-8, in a UTF-8 locale.");
    }
    return text;
  }

  /** Returns a path, unless it or the working folder that it depends on cannot be named exactly. */
  public static Path path(String text) {
    if (text.isEmpty()) {
      throw CommandFailure.badInput("A path is empty.");
    }
    try {
      Path path = Path.of(text);
      if (!path.isAbsolute()) {
        exact(System.getProperty("user.dir"), "The working folder's path");
      }
      return path;
    } catch (InvalidPathException e) {
      throw CommandFailure.badInput("A path cannot be used on this system: " + e.getReason() + ".");
    }
  }
}
