package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.wire.Utf8;
import java.io.ByteArrayOutputStream;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The ways in which a .env value is quoted. Each starts after the opening quote, and gives null if
 * that is never closed.
 */
final class EnvQuotes {
  private static final Pattern APOSTROPHES = Pattern.compile("\\\\'|\"'++\"");
  private static final Pattern NUMBER =
      Pattern.compile(
          "[0-7]{1,3}|x\\p{XDigit}{1,2}|u\\p{XDigit}{1,4}|U0{2}(0\\p{XDigit}|10)\\p{XDigit}{4}");

  private EnvQuotes() {}

  static @Nullable String literal(EnvCursor in, char quote) {
    StringBuilder value = new StringBuilder();
    while (!in.atEnd()) {
      char c = in.next();
      if (c == quote) {
        return value.toString();
      }
      value.append(c);
    }
    return null;
  }

  /**
   * Single quotes, around which shells put an apostrophe behind a backslash or in double quotes.
   */
  static @Nullable String shell(EnvCursor in) {
    StringBuilder value = new StringBuilder();
    for (String part = literal(in, '\''); part != null; part = literal(in, '\'')) {
      int length = value.append(part).length();
      for (String more = in.take(APOSTROPHES); !more.isEmpty(); more = in.take(APOSTROPHES)) {
        value.append(more.replaceAll("[^']", ""));
      }
      if (value.length() == length || !in.take("'")) {
        return value.toString();
      }
    }
    return null;
  }

  /** Single quotes as python-dotenv writes them, with a backslash before an apostrophe. */
  static @Nullable String python(EnvCursor in) {
    StringBuilder value = new StringBuilder();
    while (!in.atEnd()) {
      char c = in.next();
      if (c == '\'') {
        return value.toString();
      }
      value.append(c == '\\' && (in.peek() == '\'' || in.peek() == '\\') ? in.next() : c);
    }
    return null;
  }

  /**
   * Gives a template, as {@link ParsedFile#addTemplate} takes it, and tells of the character after
   * each backslash.
   */
  static @Nullable String doubled(EnvCursor in, StringBuilder escapes) {
    StringBuilder value = new StringBuilder();
    while (!in.atEnd()) {
      char c = in.next();
      if (c == '"') {
        return value.toString();
      } else if (c != '\\') {
        value.append(c);
        continue;
      }
      char escaped = in.next();
      escapes.append(escaped);
      switch (escaped) {
        case 'n' -> value.append('\n');
        case 'r' -> value.append('\r');
        case 't' -> value.append('\t');
        case '$' -> value.append(ParsedFile.LITERAL_DOLLAR);
        case '"', '\'', '\\', '`' -> value.append(escaped);
        default -> value.append(c).append(escaped);
      }
    }
    return null;
  }

  /**
   * Bash's dollar and single quotes, whose escapes stand for bytes. It gives null for what is not
   * text, too.
   */
  static @Nullable String ansi(EnvCursor in) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    while (!in.atEnd()) {
      value.writeBytes(in.skip(c -> c != '\'' && c != '\\').getBytes(UTF_8));
      char c = in.next();
      if (c == '\'') {
        String text = Utf8.decode(value.toByteArray());
        return text == null || text.indexOf(0) >= 0 ? null : text;
      }
      value.writeBytes(c == '\\' ? escape(in) : new byte[] {'\n'});
    }
    return null;
  }

  private static byte[] escape(EnvCursor in) {
    String number = in.take(NUMBER);
    if (number.isEmpty()) {
      int known = "abeEfnrtv\\'\"?".indexOf(in.peek());
      if (known >= 0) {
        in.next();
      } else if (in.take("C-") || in.take("c")) {
        return new byte[] {(byte) (in.peek() == '?' ? in.next() + 64 : in.next() & 31)};
      }
      return new byte[] {
        (byte) (known < 0 ? '\\' : "\007\b\033\033\f\n\r\t\013\\'\"?".charAt(known))
      };
    }
    int code =
        Character.isDigit(number.charAt(0))
            ? Integer.parseInt(number, 8)
            : Integer.parseInt(number.substring(1), 16);
    return number.matches("[uU].*")
        ? Character.toString(code).getBytes(UTF_8)
        : new byte[] {(byte) code};
  }
}
