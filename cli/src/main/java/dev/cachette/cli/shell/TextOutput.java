package dev.cachette.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;

/** A stream that takes text as UTF-8 whatever the locale, and never hides a failed write. */
public record TextOutput(OutputStream stream, boolean isTerminal) {
  public void write(byte[] bytes) {
    try {
      stream.write(bytes);
      stream.flush();
    } catch (IOException e) {
      // A reader that has had enough, as head does, is no news.
      String reason = CommandFailure.reason(e);
      throw new CommandFailure(
          Exit.OTHER,
          reason.equals("Broken pipe") ? "" : "The output is incomplete: " + reason + ".");
    }
  }

  public void print(String text) {
    write(text.getBytes(UTF_8));
  }

  public void line(String text) {
    print(text + "\n");
  }

  /** Returns text that a terminal cannot take for commands, or else the text itself. */
  public String shown(String text) {
    return isTerminal ? Printable.escaped(text) : text;
  }
}
