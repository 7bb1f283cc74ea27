package dev.cachette.cli.format;

import dev.cachette.error.InvalidValueException;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Resolves references to a name in braces after a dollar, with a default after :- or, as in Spring,
 * a colon. What is put in is not expanded again.
 */
final class References {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{([^${}]*+)}");
  private static final int LIMIT = 16 << 20;

  private References() {}

  /** Throws {@link InvalidValueException} without the name, which may be part of a secret. */
  static String expand(String text, Function<String, @Nullable String> values) {
    Matcher reference = REFERENCE.matcher(text);
    StringBuilder out = new StringBuilder();
    if (reference.replaceAll("").contains("${")) {
      throw new InvalidValueException("A ${ is not closed, or has another inside it.");
    }
    for (reference.reset(); reference.find(); ) {
      reference.appendReplacement(out, "");
      out.append(resolve(reference.group(1), values));
      if (out.length() > LIMIT) {
        throw new InvalidValueException("The value expands to over 16 MiB.");
      }
    }
    return reference.appendTail(out).toString();
  }

  private static String resolve(String inside, Function<String, @Nullable String> values) {
    String value = values.apply(inside);
    int colon = inside.indexOf(':');
    if (value == null && colon > 0 && !inside.matches("(?s)[^:]*:[?+=].*")) {
      boolean shell = inside.startsWith(":-", colon);
      value = values.apply(inside.substring(0, colon));
      if (value == null || (shell && value.isEmpty())) {
        value = inside.substring(colon + (shell ? 2 : 1));
      }
    }
    if (value == null) {
      throw new InvalidValueException(
          "A ${...} names neither an earlier item of the file nor a variable.");
    }
    return value;
  }
}
