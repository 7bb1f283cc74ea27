package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.crypto.file.TextDecoder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The kinds of file that items come from and go to. */
public enum Format {
  JSON(new JsonSyntax()),
  ENV(new EnvSyntax()),
  PROPERTIES(new PropertiesSyntax()),
  YAML(new YamlSyntax()),
  INI(new IniSyntax());

  private static final Pattern ENV_NAME =
      Pattern.compile(
          "(.*\\.)?env([._-].*)?|\\.envrc(\\..*)?|\\.flaskenv|\\.dev\\.vars(\\..*)?",
          Pattern.DOTALL);
  private static final int LOOKED_AT = 8192;

  @SuppressWarnings("ImmutableEnumChecker") // A syntax has no state.
  private final Syntax syntax;

  Format(Syntax syntax) {
    this.syntax = syntax;
  }

  /** Returns the format that a file's name stands for, in any letter case. */
  public static Optional<Format> of(Path file) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    Format named =
        switch (name.substring(name.lastIndexOf('.') + 1)) {
          case "json", "jsonc" -> name.contains(".") ? JSON : null;
          case "properties" -> name.contains(".") ? PROPERTIES : null;
          default -> ENV_NAME.matcher(name).matches() && !name.matches("env\\.ya?ml") ? ENV : null;
        };
    return Optional.ofNullable(
        named != null
            ? named
            : name.matches(".*\\.ya?ml")
                ? YAML
                : name.matches(".*\\.(ini|cfg|cnf)|credentials") ? INI : null);
  }

  /**
   * Returns the format that a text starts like, if one stands out. Lines of NAME=value count as
   * .env.
   */
  public static Optional<Format> resembling(String text) {
    List<String> lines =
        text.substring(0, Math.min(LOOKED_AT, text.length()))
            .lines()
            .filter(line -> !line.matches("\\s*+((#|;|!|//).*)?"))
            .toList();
    String first = lines.isEmpty() ? "" : lines.get(0).strip();
    if (first.startsWith("{") || first.startsWith("/*")) {
      return Optional.of(JSON);
    } else if (first.matches("\\[[A-Za-z][\\w .:\"/-]*]")) {
      return Optional.of(INI);
    } else if (first.equals("---")
        || IntStream.range(1, lines.size())
            .anyMatch(
                at ->
                    !first.contains("=")
                        && lines.get(at - 1).matches("[\\w.-]+:\\s*")
                        && lines.get(at).matches("\\s+[\\w.-]+:( .*)?|\\s*- .*"))) {
      return Optional.of(YAML);
    }
    return first.matches("(export |declare -x )?[\\w.]+=.*") ? Optional.of(ENV) : Optional.empty();
  }

  /**
   * Reads a whole file, or throws with the line and the cause.
   *
   * @param encoding applies unless the file starts with a byte-order mark
   * @param source what to call the file in messages
   */
  public ParsedFile read(byte[] bytes, Charset encoding, String source) {
    return read(bytes, encoding, source, ReadOptions.PLAIN);
  }

  /** Does the same, with flattening or expansion. */
  public ParsedFile read(byte[] bytes, Charset encoding, String source, ReadOptions options) {
    char[] decoded =
        TextDecoder.decode(
            bytes,
            encoding,
            source,
            "Name its encoding with --encoding, such as windows-1252 or UTF-16LE.");
    String text = new String(decoded).replace("\r\n", "\n").replace('\r', '\n');
    ParsedFile parsed = new ParsedFile(source, options);
    Format like = resembling(text).orElse(this);
    String hint = "The file looks like " + like + ". If it is, give --format " + like + ".";
    try {
      syntax.read(text, parsed);
    } catch (CommandFailure e) {
      throw like == this ? e : CommandFailure.badInput(e.getMessage() + " " + hint);
    }
    // JSON is YAML too, and plain assignments are the same in three formats.
    if (like != this
        && !(like == JSON && this == YAML)
        && (like != ENV
            || parsed.items().keySet().stream()
                .anyMatch(name -> name.matches("(export|declare)( .*)?")))) {
      parsed.remark(1, hint);
    }
    return parsed;
  }

  /** Writes every item, or throws with the names of those that the format cannot hold. */
  public String write(SortedMap<String, StoredValue> items) {
    ExportChecks.check(items, "written as " + this, syntax::objection);
    return syntax.write(items);
  }

  /** Returns what to tell someone about an item that is written, but may be misread. */
  public Optional<String> caution(String name, StoredValue value) {
    return syntax.caution(name, value.text().orElseThrow());
  }

  /** Whether it can write an item. */
  public boolean holds(String name, StoredValue value) {
    return value.text().filter(text -> syntax.objection(name, text).isEmpty()).isPresent();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
