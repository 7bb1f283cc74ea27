package dev.cachette.cli.format;

import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** Reads a .env file in one pass. Nothing is expanded: {@code $} is a character like any other. */
final class EnvParser {
  /** How a shell puts a single quote inside single quotes. */
  static final String QUOTED_QUOTE = "'\\''";

  private static final char BYTE_ORDER_MARK = 0xfeff;
  private static final Pattern SEEMING_COMMENT = Pattern.compile("\\p{Z}#");

  private final String text;
  private final ParsedFile into;
  private int at;
  private int line = 1;

  EnvParser(String text, ParsedFile into) {
    this.text = text;
    this.into = into;
  }

  void parse() {
    while (at < text.length()) {
      // Files that were joined have a mark in the middle.
      skip(c -> isSpace(c) || c == BYTE_ORDER_MARK);
      if (peek() != '\n' && peek() != '#') {
        assignment();
      }
      skip(c -> true);
      next();
    }
  }

  private void assignment() {
    int first = line;
    String name = name();
    if (name.equals("export") && isNamePart(peek())) {
      name = name();
    }
    if (name.isEmpty() || next() != '=') {
      throw into.error(
          first,
          "Expected NAME=value, with a name of letters, digits and _ . - / : only. A value of several lines needs quotes.");
    }
    int afterSign = at;
    skip(EnvParser::isSpace);
    if (peek() != '\'' && peek() != '"') {
      at = afterSign;
      String bare = unquoted();
      into.addBare(first, name, bare);
      if (SEEMING_COMMENT.matcher(bare).find()) {
        into.doubt(
            first,
            name,
            "a # and what follows: a no-break or other unusual space starts no comment");
      }
      return;
    }
    String value = next() == '"' ? doubleQuoted(first) : singleQuoted(first);
    skip(EnvParser::isSpace);
    if (peek() != '\n' && peek() != '#') {
      throw into.error(
          first,
          "There is text after the value's closing quote"
              + (line == first ? "" : " on line " + line)
              + ". Close each quote, and put the whole value in one pair.");
    }
    into.addText(first, name, value);
  }

  private String name() {
    int start = at;
    skip(EnvParser::isNamePart);
    String name = text.substring(start, at);
    skip(EnvParser::isSpace);
    return name;
  }

  private String unquoted() {
    int afterSign = at;
    skip(EnvParser::isBlank);
    int start = at;
    int end = at;
    while (peek() != '\n' && !(peek() == '#' && at > afterSign && isBlank(text.charAt(at - 1)))) {
      if (!isBlank(next())) {
        end = at;
      }
    }
    return text.substring(start, end);
  }

  private String singleQuoted(int first) {
    StringBuilder value = new StringBuilder();
    while (true) {
      if (text.startsWith(QUOTED_QUOTE, at)) {
        at += QUOTED_QUOTE.length();
        value.append('\'');
        continue;
      }
      char c = nextInQuotes(first);
      if (c == '\'') {
        return value.toString();
      }
      value.append(c);
    }
  }

  private String doubleQuoted(int first) {
    StringBuilder value = new StringBuilder();
    for (char c = nextInQuotes(first); c != '"'; c = nextInQuotes(first)) {
      if (c != '\\') {
        value.append(c);
        continue;
      }
      char escaped = nextInQuotes(first);
      switch (escaped) {
        case 'n' -> value.append('\n');
        case 'r' -> value.append('\r');
        case 't' -> value.append('\t');
        case '"', '\'', '\\', '$', '`' -> value.append(escaped);
        default -> value.append(c).append(escaped);
      }
    }
    return value.toString();
  }

  private char nextInQuotes(int first) {
    if (at == text.length()) {
      throw into.error(first, "The value's quote is never closed.");
    }
    return next();
  }

  /** The end of the text reads as the end of a line. */
  private char peek() {
    return at < text.length() ? text.charAt(at) : '\n';
  }

  private char next() {
    char c = peek();
    at = Math.min(at + 1, text.length());
    line += c == '\n' ? 1 : 0;
    return c;
  }

  /** Passes over matching characters, but never leaves the line. */
  private void skip(IntPredicate matching) {
    while (peek() != '\n' && matching.test(peek())) {
      at++;
    }
  }

  /** What is trimmed from an unquoted value. Any other space may be a part of it. */
  private static boolean isBlank(int c) {
    return c == ' ' || c == '\t';
  }

  /** What may stand around names and quotes, where a no-break space can only be an accident. */
  private static boolean isSpace(int c) {
    return c == '\t' || Character.isSpaceChar(c);
  }

  private static boolean isNamePart(int c) {
    int type = Character.getType(c);
    return Character.isLetterOrDigit(c)
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK
        || "_.-/:".indexOf(c) >= 0;
  }
}
