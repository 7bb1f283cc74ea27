package dev.cachette.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** The prompts, over a terminal whose echo and line editing can be turned off. */
abstract class RawTerminal implements Terminal {
  abstract InputStream input() throws IOException;

  abstract OutputStream output() throws IOException;

  /** Turns the echo and line editing off. Running the result puts them back. */
  abstract Runnable hide() throws IOException;

  /**
   * Reads until the terminal falls silent, so that the rest of a secret never reaches the shell.
   * Returns whether there was more.
   */
  abstract boolean discardPaste(InputStream in) throws IOException;

  @Override
  public final String ask(String prompt) {
    try (InputStream in = input();
        OutputStream out = output()) {
      out.write(prompt.getBytes(UTF_8));
      ByteArrayOutputStream line = new ByteArrayOutputStream();
      for (int b = in.read(); b >= 0 && b != '\n'; b = in.read()) {
        line.write(b);
      }
      return line.toString(UTF_8).replace("\r", "");
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  @Override
  public final char[] askHidden(String prompt) {
    return hidden(prompt, false);
  }

  @Override
  public final char[] askValue(String prompt) {
    return hidden(prompt, true);
  }

  private char[] hidden(String prompt, boolean alone) {
    try (InputStream in = input();
        OutputStream out = output();
        TypedLine line = new TypedLine()) {
      Runnable restore = hide();
      Thread hook = new Thread(restore);
      Runtime.getRuntime().addShutdownHook(hook);
      try {
        out.write(prompt.getBytes(UTF_8));
        boolean entered = line.readFrom(in);
        out.write('\n');
        if (!entered) {
          throw new CommandFailure(Exit.OTHER, "Nothing was entered.");
        }
        if (alone && discardPaste(in)) {
          throw CommandFailure.badInput(
              "That was more than one line. Pipe it in: cachette set NAME < FILE");
        }
        return line.text();
      } finally {
        restore.run();
        withdraw(hook);
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private static void withdraw(Thread hook) {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException ending) {
      // Ctrl+C has ended the read, and the hook runs anyway.
    }
  }

  static CommandFailure unusable(IOException e) {
    return new CommandFailure(
        Exit.OTHER, "The terminal cannot be used (" + e.getMessage() + "). Use a file or a pipe.");
  }
}
