package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.StoredValue;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Properties;
import java.util.SortedMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** .properties files, read and written by {@link Properties} itself. */
final class PropertiesSyntax implements Syntax {
  @Override
  public void read(String text, ParsedFile into) {
    LineByLine lines = new LineByLine(text);
    try {
      new Listening((name, value) -> into.addBare(lines.line, name, value)).load(lines);
    } catch (IllegalArgumentException e) {
      throw into.error(
          lines.line,
          "A \\u is not followed by four hexadecimal digits. Write a backslash as \\\\.");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes ASCII, which reads the same as ISO 8859-1 and as UTF-8. */
  @Override
  public String write(SortedMap<String, StoredValue> items) {
    StringBuilder text = new StringBuilder();
    items.forEach(
        (name, value) -> text.append(line(name, value.text().orElseThrow())).append('\n'));
    return text.toString();
  }

  /** One at a time keeps the order, and lets the comment with the date be dropped. */
  private static String line(String name, String value) {
    Properties one = new Properties();
    one.setProperty(name, value);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try {
      one.store(out, null);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toString(UTF_8).lines().reduce((earlier, last) -> last).orElseThrow();
  }

  /** Hands over each entry as it is loaded. */
  private static final class Listening extends Properties {
    private static final long serialVersionUID = 1;

    private final transient BiConsumer<String, String> listener;

    Listening(BiConsumer<String, String> listener) {
      this.listener = listener;
    }

    @Override
    public synchronized @Nullable Object put(Object name, Object value) {
      listener.accept((String) name, (String) value);
      return null;
    }
  }

  /**
   * Gives out a line at a time, so it knows which one the loader has reached. The next line's first
   * character goes with it, or the loader would read on before it handles the line.
   */
  private static final class LineByLine extends Reader {
    private final String text;
    private int at;
    private int lineEnds;
    private int line;

    LineByLine(String text) {
      this.text = text;
    }

    @Override
    public int read(char[] buffer, int offset, int length) {
      if (at == text.length()) {
        return -1;
      }
      line = lineEnds + 1;
      int count = 0;
      boolean last = false;
      while (count < length && at < text.length() && !last) {
        last = lineEnds == line;
        lineEnds += text.charAt(at) == '\n' ? 1 : 0;
        buffer[offset + count++] = text.charAt(at++);
      }
      return count;
    }

    @Override
    public void close() {}
  }
}
