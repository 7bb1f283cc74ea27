package dev.cachette.cli.format;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a .env file in one pass, as the shells and the dotenv libraries write it, and warns where
 * they disagree.
 */
final class EnvParser {
  private static final char BYTE_ORDER_MARK = 0xfeff;
  private static final Pattern KEYWORD =
      Pattern.compile("(export|(declare|typeset)( -[girx]{1,4}){1,4})[ \\t\\p{Z}]++(?=[^=\\n])");
  private static final Pattern OTHER_SHELL =
      Pattern.compile("(?i)\\$env:|(set|setx|setenv) ++[^=\\n]");
  private static final Pattern COMMENT = Pattern.compile("[ \\t]#");
  private final EnvCursor in;
  private final ParsedFile into;
  private final EnvDoubts doubts;

  EnvParser(String text, ParsedFile into) {
    in = new EnvCursor(text);
    this.into = into;
    doubts = new EnvDoubts(into);
  }

  void parse() {
    while (!in.atEnd()) {
      // Files that were joined have a mark in the middle.
      in.skip(c -> EnvCursor.isSpace(c) || c == BYTE_ORDER_MARK);
      if (!in.endsValue()) {
        assignment(in.line);
      }
      in.skip(c -> true);
      in.next();
    }
  }

  private void assignment(int line) {
    String other = in.take(OTHER_SHELL);
    if (!other.isEmpty()) {
      throw into.error(
          line,
          "This is "
              + (other.startsWith("$")
                  ? "PowerShell's $env:"
                  : "the set command of cmd.exe, fish or csh")
              + ", whose quoting differs. Write it as NAME=value.");
    }
    boolean declared = !in.take(KEYWORD).isEmpty();
    String name = in.skip(EnvParser::isNamePart);
    boolean spaced = !in.skip(EnvCursor::isSpace).isEmpty();
    if (!name.isEmpty() && in.take("=")) {
      value(line, name);
    } else if (name.length() > 1 && name.endsWith(":") && spaced && !in.endsValue()) {
      value(line, name.substring(0, name.length() - 1));
    } else if (name.isEmpty() || !in.endsValue()) {
      throw into.error(
          line,
          "Expected NAME=value, with a name of letters, digits and _ . - / : only. A value of several lines needs quotes.");
    } else if (declared) {
      into.remark(line, "A name is exported without a value, and was left out.");
    } else {
      throw into.error(
          line,
          "This is a name alone, where NAME=value is expected. Give it a value, or an = for an empty one. A value of several lines needs quotes.");
    }
  }

  private void value(int line, String name) {
    EnvCursor quoted = in.fork();
    quoted.skip(EnvCursor::isSpace);
    if (quoted.take("\"")) {
      StringBuilder escapes = new StringBuilder();
      String value = closed(line, EnvQuotes.doubled(quoted, escapes), quoted);
      into.addTemplate(line, name, value);
      doubts.ofDoubleQuoted(line, name, value, escapes.toString());
    } else if (quoted.take("'")) {
      singleQuoted(line, name, quoted);
    } else if (!backticksOrAnsi(line, name, quoted)) {
      String rest = in.skip(c -> true);
      Matcher comment = COMMENT.matcher(rest);
      String value = trimmed(comment.find() ? rest.substring(0, comment.start()) : rest);
      doubts.ofName(line, name, value);
      into.addBare(line, name, value);
      doubts.ofBare(line, name, value);
    }
  }

  /** A shell's reading comes first, and python-dotenv's only where that fails. */
  private void singleQuoted(int line, String name, EnvCursor shell) {
    EnvCursor python = shell.fork();
    String value = EnvQuotes.shell(shell);
    String escaped = value == null || value.indexOf('\\') >= 0 ? EnvQuotes.python(python) : null;
    boolean both = escaped != null && python.endsValue();
    if (both && (value == null || !shell.endsValue())) {
      addLiteral(line, name, closed(line, escaped, python));
      return;
    }
    addLiteral(line, name, closed(line, value, shell));
    if (both && python.line == shell.line && python.at > shell.at) {
      into.doubt(line, name, "ends at a quote that python-dotenv would take as escaped");
    }
  }

  /** Where these are not closed at the value's end, they are text like any other. */
  private boolean backticksOrAnsi(int line, String name, EnvCursor quoted) {
    boolean backticks = quoted.take("`");
    String value =
        backticks
            ? EnvQuotes.literal(quoted, '`')
            : quoted.take("$'") ? EnvQuotes.ansi(quoted) : null;
    if (value == null || !quoted.endsValue()) {
      return false;
    }
    addLiteral(line, name, closed(line, value, quoted));
    if (backticks && value.chars().noneMatch(c -> "#'\"\n".indexOf(c) >= 0)) {
      into.doubt(
          line, name, "loses its backticks, which Node takes for quotes and a shell for a command");
    }
    return true;
  }

  private void addLiteral(int line, String name, String value) {
    into.addTemplate(line, name, value.replace('$', ParsedFile.LITERAL_DOLLAR));
  }

  private String closed(int line, @Nullable String value, EnvCursor after) {
    if (value == null) {
      throw into.error(line, "The value's quote is never closed.");
    }
    if (!after.endsValue()) {
      throw into.error(
          line,
          "There is text after the value's closing quote"
              + (after.line == line ? "" : " on line " + after.line)
              + ". Close each quote, and put the whole value in one pair.");
    }
    in.moveTo(after);
    return value;
  }

  /** Any other space than these two may be a part of the value. */
  private static String trimmed(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && " \t".indexOf(text.charAt(start)) >= 0) {
      start++;
    }
    while (start < end && " \t".indexOf(text.charAt(end - 1)) >= 0) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isNamePart(int c) {
    int type = Character.getType(c);
    return Character.isLetterOrDigit(c)
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK
        || "_.-/:".indexOf(c) >= 0;
  }
}
