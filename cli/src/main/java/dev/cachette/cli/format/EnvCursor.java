package dev.cachette.cli.format;

import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A place in the text of a .env file. The end of the text reads as the end of a line. */
final class EnvCursor {
  private final String text;
  int at;
  int line = 1;

  EnvCursor(String text) {
    this.text = text;
  }

  /** Returns a cursor to try a reading with. */
  EnvCursor fork() {
    EnvCursor fork = new EnvCursor(text);
    fork.moveTo(this);
    return fork;
  }

  void moveTo(EnvCursor other) {
    at = other.at;
    line = other.line;
  }

  boolean atEnd() {
    return at == text.length();
  }

  char peek() {
    return atEnd() ? '\n' : text.charAt(at);
  }

  char next() {
    char c = peek();
    at = Math.min(at + 1, text.length());
    line += c == '\n' ? 1 : 0;
    return c;
  }

  /** Passes over some text, which has no line end, if it comes next. */
  boolean take(String expected) {
    boolean there = text.startsWith(expected, at);
    at += there ? expected.length() : 0;
    return there;
  }

  /** Passes over what a pattern matches here, within the line, and returns it or else nothing. */
  String take(Pattern pattern) {
    Matcher found = pattern.matcher(text).region(at, text.length());
    String taken = found.lookingAt() ? found.group() : "";
    at += taken.length();
    return taken;
  }

  /** Passes over matching characters and returns them, but never leaves the line. */
  String skip(IntPredicate matching) {
    int start = at;
    while (peek() != '\n' && matching.test(peek())) {
      at++;
    }
    return text.substring(start, at);
  }

  /** What may stand around names and quotes, where a no-break space can only be an accident. */
  static boolean isSpace(int c) {
    return c == '\t' || Character.isSpaceChar(c);
  }

  /** Whether nothing but a comment is left of the line. */
  boolean endsValue() {
    skip(EnvCursor::isSpace);
    return peek() == '\n' || peek() == '#';
  }
}
