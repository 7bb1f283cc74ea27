package dev.cachette.cli.shell;

import dev.cachette.crypto.wire.Utf8;
import java.io.IOException;
import java.io.InputStream;
import java.nio.CharBuffer;
import java.util.Arrays;

/** A line of UTF-8 being typed unseen, with the usual keys to correct it. Closing wipes it. */
final class TypedLine implements AutoCloseable {
  private static final int LIMIT = 1 << 20;
  private static final int END_OF_INPUT = 0x04;
  private static final int ERASE_LINE = 0x15;
  private static final int ERASE_WORD = 0x17;
  private static final int DELETE = 0x7f;

  private final byte[] bytes = new byte[LIMIT];
  private int length;
  private boolean overflowed;

  /** Returns false if the input ended before the line did. */
  boolean readFrom(InputStream in) throws IOException {
    while (true) {
      int b = in.read();
      switch (b) {
        case -1, END_OF_INPUT -> {
          return false;
        }
        case '\n', '\r' -> {
          return true;
        }
        case '\b', DELETE -> eraseCharacter();
        case ERASE_WORD -> eraseWord();
        case ERASE_LINE -> length = 0;
        default -> {
          overflowed |= length == LIMIT;
          if (!overflowed) {
            bytes[length++] = (byte) b;
          }
        }
      }
    }
  }

  private void eraseCharacter() {
    boolean continuation = true;
    while (length > 0 && continuation) {
      length--;
      continuation = (bytes[length] & 0xc0) == 0x80;
    }
  }

  private void eraseWord() {
    while (length > 0 && bytes[length - 1] == ' ') {
      length--;
    }
    while (length > 0 && bytes[length - 1] != ' ') {
      length--;
    }
  }

  char[] text() {
    if (overflowed) {
      throw CommandFailure.badInput("A prompt takes at most 1 MiB. Use a file or a pipe.");
    }
    byte[] line = Arrays.copyOf(bytes, length);
    char[] text = Utf8.decodeChars(line);
    Arrays.fill(line, (byte) 0);
    if (text == null) {
      throw CommandFailure.badInput(
          "The terminal did not send UTF-8. Set it to UTF-8, or use a file.");
    }
    // Unseen, an arrow key would become part of the secret.
    if (CharBuffer.wrap(text).chars().anyMatch(c -> c < ' ' && c != '\t')) {
      Arrays.fill(text, '\0');
      throw CommandFailure.badInput("That had a control key in it, such as an arrow. Try again.");
    }
    return text;
  }

  @Override
  public void close() {
    Arrays.fill(bytes, (byte) 0);
  }
}
