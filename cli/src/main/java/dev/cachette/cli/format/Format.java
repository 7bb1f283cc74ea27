package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import dev.cachette.crypto.file.TextDecoder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Pattern;

/** The kinds of file that items come from and go to. */
public enum Format {
  JSON(new JsonSyntax()),
  ENV(new EnvSyntax()),
  PROPERTIES(new PropertiesSyntax());

  private static final Pattern ENV_NAME = Pattern.compile("(.*\\.)?env([._-].*)?", Pattern.DOTALL);

  @SuppressWarnings("ImmutableEnumChecker") // A syntax has no state.
  private final Syntax syntax;

  Format(Syntax syntax) {
    this.syntax = syntax;
  }

  /** Returns the format that a file's name stands for, in any letter case. */
  public static Optional<Format> of(Path file) {
    String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
    if (name.endsWith(".json")) {
      return Optional.of(JSON);
    }
    if (name.endsWith(".properties")) {
      return Optional.of(PROPERTIES);
    }
    return ENV_NAME.matcher(name).matches() ? Optional.of(ENV) : Optional.empty();
  }

  /**
   * Reads a whole file, or throws with the line and the cause.
   *
   * @param encoding applies unless the file starts with a byte-order mark
   * @param source what to call the file in messages
   */
  public ParsedFile read(byte[] bytes, Charset encoding, String source) {
    char[] text =
        TextDecoder.decode(
            bytes,
            encoding,
            source,
            "Name its encoding with --encoding, such as windows-1252 or UTF-16LE.");
    ParsedFile parsed = new ParsedFile(source);
    syntax.read(new String(text).replace("\r\n", "\n").replace('\r', '\n'), parsed);
    return parsed;
  }

  /** Writes every item, or throws with the names of those that the format cannot hold. */
  public String write(SortedMap<String, StoredValue> items) {
    ExportChecks.check(items, "written as " + this, syntax::objection);
    return syntax.write(items);
  }

  /** Returns what to tell someone about an item that is written, but may be misread. */
  public Optional<String> caution(String name) {
    return syntax.caution(name);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
