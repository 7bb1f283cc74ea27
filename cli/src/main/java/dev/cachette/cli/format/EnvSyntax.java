package dev.cachette.cli.format;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.Printable;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Pattern;

/** .env files. What it writes, sh, bash and zsh can source, and every value stays text. */
final class EnvSyntax implements Syntax {
  private static final Pattern VARIABLE = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

  /**
   * Variables that a shell does not keep as given. It refuses or replaces the value, evaluates it
   * as arithmetic, which can run commands, or expands it later.
   */
  private static final Pattern RESERVED =
      Pattern.compile(
          """
          _ | BASH(OPTS|PID|_.*) | ZSH_.* | zsh_.* | dis_.* | (R?PS|R?PROMPT)[0-4]? | SPROMPT | prompt
          | PROMPT_COMMAND | MAILPATH | MAILCHECK | (READ)?NULLCMD | E?[UG]ID | PPID | GROUPS
          | S?RANDOM | SECONDS | EPOCH(REALTIME|SECONDS) | LINENO | LINES | COLUMNS | OPTIND | ARGC
          | SHELLOPTS | SHLVL | DIRSTACK | PIPESTATUS | FUNC(NAME|NEST) | HIST(CMD|SIZE|CHARS)
          | SAVEHIST | LISTMAX | KEYTIMEOUT | KEYBOARD_HACK | TRY_BLOCK_.* | TTYIDLE | ERRNO | TMOUT
          | PERIOD | BAUD | DIRSTACKSIZE | LOGCHECK | REPORT(TIME|MEMORY) | ZLE_RPROMPT_INDENT
          | argv | (cd|f|mail|man|module_)?path | fignore | psvar | signals | watch | (pipe)?status
          | [gs]?aliases | builtins | commands | functions(_source)? | func(filetrace|sourcetrace|stack|trace)
          | histchars | history(words)? | job(dirs|states|texts) | keymaps | modules | nameddirs | dirstack
          | options | parameters | patchars | reswords | term(cap|info) | user(dirs|groups) | widgets
          """,
          Pattern.COMMENTS);

  @Override
  public void read(String text, ParsedFile into) {
    new EnvParser(text, into).parse();
  }

  @Override
  public String write(SortedMap<String, StoredValue> items) {
    StringBuilder text = new StringBuilder();
    StringBuilder doubtful = new StringBuilder();
    // A reader that loses its place in one of those then has all the others.
    items.forEach(
        (name, stored) -> {
          String value = stored.text().orElseThrow();
          (isPortable(value) ? text : doubtful)
              .append(name)
              .append('=')
              .append(
                  fitsDoubleQuotes(value)
                      ? '"' + value + '"'
                      : "'" + value.replace("'", "'\\''") + "'")
              .append('\n');
        });
    return text.append(doubtful).toString();
  }

  private static boolean fitsDoubleQuotes(String value) {
    return value.contains("'") && value.chars().noneMatch(c -> "\"$`\\".indexOf(c) >= 0);
  }

  /**
   * Only shells can read an apostrophe in single quotes. python-dotenv takes escapes and references
   * even there.
   */
  private static boolean isPortable(String value) {
    return fitsDoubleQuotes(value)
        || !(value.contains("'")
            || value.contains("\\\\")
            || value.endsWith("\\")
            || value.contains("${"));
  }

  @Override
  public Optional<String> objection(String name, String text) {
    if (!VARIABLE.matcher(name).matches()) {
      return Optional.of("not a shell variable's name");
    }
    if (RESERVED.matcher(name).matches()) {
      return Optional.of("special to a shell");
    }
    if (text.indexOf('\0') >= 0) {
      return Optional.of("has a NUL");
    }
    // It would be read back as a line end, and sh has no escape for it.
    return text.indexOf('\r') >= 0 ? Optional.of("has a carriage return") : Optional.empty();
  }

  /** USERNAME is too common to refuse, and only zsh minds. */
  @Override
  public Optional<String> caution(String name, String text) {
    if (!isPortable(text)) {
      return Optional.of(
          Printable.quoted(name)
              + " is written for shells. Node or python-dotenv would misread its quotes, backslashes or ${.");
    }
    return name.equals("USERNAME")
        ? Optional.of(
            "zsh takes USERNAME as a request to change user. Source this file in sh or bash.")
        : Optional.empty();
  }
}
