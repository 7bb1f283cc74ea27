package dev.cachette.cli.format;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * INI files, as Python's configparser and the AWS command read them. INI has no standard, so where
 * other readers differ there is a warning.
 */
final class IniSyntax implements Syntax {
  private static final Pattern SECTION = Pattern.compile("\\[([^]]++)]\\s*+([;#].*)?");
  private static final Pattern ENTRY = Pattern.compile("([^=:\\[]++)[=:](.*)", Pattern.DOTALL);
  private static final Pattern COMMENT = Pattern.compile("\\s[;#]");

  @Override
  public void read(String text, ParsedFile into) {
    String[] lines = text.split("\n", -1);
    String prefix = "";
    for (int at = 0; at < lines.length; at++) {
      String line = lines[at].strip();
      Matcher section = SECTION.matcher(line);
      Matcher entry = ENTRY.matcher(line);
      int number = at + 1;
      if (section.matches()) {
        prefix = section.group(1).strip() + requireNonNullElse(into.options.separator(), ".");
      } else if (!line.isEmpty() && !line.startsWith(";") && !line.startsWith("#")) {
        if (!entry.matches()) {
          throw into.error(
              number, "Expected [section] or name = value. Indent the further lines of a value.");
        }
        String name = prefix + entry.group(1).strip();
        StringBuilder value = new StringBuilder(entry.group(2).strip());
        for (int depth = indent(lines[at]);
            at + 1 < lines.length && !lines[at + 1].isBlank() && indent(lines[at + 1]) > depth; ) {
          value.append('\n').append(lines[++at].strip());
        }
        if (value.toString().matches("=?")
            && entry.group(1).matches("(?=.*[a-z])(?=.*[A-Z].*[A-Z0-9])[A-Za-z0-9+/]+")
            && line.length() % 4 == 0) {
          into.remark(
              number,
              "This looks like the end of a Base64 value. Indent the further lines of a value.");
        }
        into.addBare(number, name, value.toString());
        if (at >= number) {
          into.doubt(number, name, "takes in the indented lines below it");
        }
        if (COMMENT.matcher(value).find()) {
          into.doubt(
              number,
              name,
              "keeps a ; or # and what follows, which some programs take for a comment");
        }
      }
    }
  }

  private static int indent(String line) {
    return line.length() - line.stripLeading().length();
  }
}
