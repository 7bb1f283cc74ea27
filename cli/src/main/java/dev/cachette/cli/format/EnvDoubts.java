package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds what is read as documented, but may not be what its author meant. */
final class EnvDoubts {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{[^${}]*+}");
  private static final Pattern VARIABLE = Pattern.compile("\\$[A-Za-z_(]");
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/_-]{4,}+");
  private static final List<Map.Entry<Pattern, String>> BARE =
      List.of(
          Map.entry(
              Pattern.compile("\\p{Z}#"),
              "keeps a # and what follows: a no-break or other unusual space starts no comment"),
          Map.entry(
              Pattern.compile("[ \\t][A-Za-z_]\\w*+="),
              "keeps what a shell would take for a second assignment"),
          Map.entry(Pattern.compile(";\\z"), "keeps the semicolon at its end"),
          Map.entry(Pattern.compile("\\\\"), "keeps its backslashes, which a shell would drop"));
  private final ParsedFile into;
  private int lastBase64Line = -1;

  EnvDoubts(ParsedFile into) {
    this.into = into;
  }

  /**
   * Base64 ends in one or two equals signs, so its last line, or a value after a colon, passes for
   * a name.
   */
  void ofName(int line, String name, String value) {
    String tail = name.substring(name.lastIndexOf(':') + 1);
    boolean suspect =
        (value.isEmpty() || value.equals("="))
            && (tail.length() + value.length()) % 4 == 3
            && tail.matches("[A-Za-z0-9/_-]+")
            && (lastBase64Line == line - 1 || !tail.equals(name))
            && (!value.isEmpty() || !tail.matches("[A-Z_]+\\d?|[a-z_]+"));
    lastBase64Line = value.length() % 4 == 0 && BASE64.matcher(value).matches() ? line : -1;
    if (suspect) {
      String problem =
          "This looks like the end of a Base64 value, and not like a name. Put the value on one line, after NAME=.";
      if (!value.isEmpty()
          || (tail.length() > 6
              && new String(Base64.getUrlDecoder().decode(tail.replace('/', '_')), ISO_8859_1)
                  .matches("[ -~\\n]+"))) {
        throw into.error(line, problem);
      }
      into.remark(line, problem);
    }
  }

  void ofBare(int line, String name, String value) {
    BARE.stream()
        .filter(rule -> rule.getKey().matcher(value).find())
        .forEach(rule -> into.doubt(line, name, rule.getValue()));
    ofReferences(line, name, value);
  }

  /** Takes the characters that followed a backslash. */
  void ofDoubleQuoted(int line, String name, String template, String escapes) {
    boolean mixed =
        escapes.chars().anyMatch(c -> "nrt\\".indexOf(c) >= 0)
            && escapes.chars().anyMatch(c -> "nrt\\\"'$`".indexOf(c) < 0);
    if (mixed
        || escapes.replace("rn", "").contains("r")
        || (!escapes.isEmpty()
            && template.matches(
                "(?s)[A-Za-z]:[\\n\\t].*|[A-Z.][A-Z0-9-]*+[\\n\\t][a-z][\\w.]*+"))) {
      into.doubt(
          line,
          name,
          "has a backslash that was read as an escape. For a Windows path or account, use single quotes");
    }
    ofReferences(line, name, template);
  }

  private void ofReferences(int line, String name, String template) {
    if (into.options.variables() == null && REFERENCE.matcher(template).find()) {
      into.doubt(line, name, "keeps a ${...} as text. Give --expand to resolve it");
    } else if (VARIABLE.matcher(template).find()) {
      into.doubt(line, name, "keeps a $ that a shell would expand");
    }
  }
}
