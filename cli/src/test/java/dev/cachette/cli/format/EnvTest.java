package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.StoredValue;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.fixtures.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class EnvTest {
  static Stream<Arguments> spellings() {
    return Stream.of(
        Arguments.of("A=b", "b"),
        Arguments.of("A=", ""),
        Arguments.of("\n # note\n\texport  A \t=  b c \t\n\n", "b c"),
        Arguments.of("A=b=c", "b=c"),
        Arguments.of("A=b#c", "b#c"),
        Arguments.of("A=#b", "#b"),
        Arguments.of("A=b # note", "b"),
        Arguments.of("A= # note", ""),
        Arguments.of("A=$HOME ${B} $(c) `d`", "$HOME ${B} $(c) `d`"),
        Arguments.of("A=it's C:\\new", "it's C:\\new"),
        Arguments.of("A=007.100000000000000000000001", "007.100000000000000000000001"),
        Arguments.of("A=e\u0301\u00a0", "e\u0301\u00a0"),
        Arguments.of("A=' b # \\n \"$c\" \\' # note", " b # \\n \"$c\" \\"),
        Arguments.of("A='it'\\''s'", "it's"),
        Arguments.of("A=`x #y` # note", "x #y"),
        Arguments.of("A=`one\nb=two`", "one\nb=two"),
        Arguments.of("A=`open", "`open"),
        Arguments.of("export A=$'one\\ntwo\\'\\303\\251\\x41\\u2603'", "one\ntwo'\u00e9A\u2603"),
        Arguments.of("A=$'open", "$'open"),
        Arguments.of("declare -x A=\"1\"", "1"),
        Arguments.of("export A='it'\"'\"'s'\"''\"", "it's''"),
        Arguments.of("A='it\\'s \\\\'", "it's \\"),
        Arguments.of("A='ends\\''\n# it's", "ends'"),
        Arguments.of("A: 1", "1"),
        Arguments.of("A: 'b: c'", "b: c"),
        Arguments.of(
            "A = \"\\\"b\\\"\\n\\r\\t\\\\ \\$c $d 'e' \\q\" # note", "\"b\"\n\r\t\\ $c $d 'e' \\q"),
        Arguments.of("A=\"one\n\n# two\nB=three\"", "one\n\n# two\nB=three"),
        Arguments.of("A='one\r\ntwo\rthree'\r\n", "one\ntwo\nthree"),
        Arguments.of("# joined\n\ufeffA\u00a0=\u00a0'b'", "b"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void readsAValueAsItsAuthorMeantIt(String file, String value) {
    assertEquals(Map.of("A", value), ParsedTexts.read(Format.ENV, file));
  }

  @Test
  void exportIsAlsoAName() {
    assertEquals(
        Map.of("export", "1", "exported", "2"),
        ParsedTexts.read(Format.ENV, "export = 1\nexported=2"));
  }

  @Test
  void aRepeatedNameTakesTheLastValueWithAWarning() {
    ParsedFile parsed = Format.ENV.read("A=1\nB='\n'\nA=2".getBytes(UTF_8), UTF_8, "file");
    assertEquals("2", ParsedTexts.of(parsed.items()).get("A"));
    assertEquals(
        List.of("file repeats 'A'. The last value, on line 4, counts."), parsed.warnings());
  }

  @Test
  void aMistakeIsGivenByLineAndNeverQuoted() {
    ParsedTexts.refused(Format.ENV, "A=1\r\nhunter2\r\n", 2, "NAME=value");
    ParsedTexts.refused(Format.ENV, "=hunter2", 1, "NAME=value");
    ParsedTexts.refused(Format.ENV, "A:hunter2", 1, "NAME=value");
    ParsedTexts.refused(Format.ENV, "A=1\nhunter2", 2, "a name alone");
    ParsedTexts.refused(Format.ENV, "set A=hunter2\r\n", 1, "cmd.exe");
    ParsedTexts.refused(Format.ENV, "$env:A=\"hunter2\"", 1, "PowerShell");
    ParsedTexts.refused(Format.ENV, "KEY=QUJDREVG\nhunter2Abc==", 2, "Base64");
    ParsedTexts.refused(Format.ENV, "KEY:dmFsdWU=", 1, "Base64");
    ParsedTexts.refused(Format.ENV, "A=1\nB=\"hunter2\nC=3\n", 2, "never closed");
    ParsedTexts.refused(Format.ENV, "A=\"hunter2\\", 1, "never closed");
    ParsedTexts.refused(Format.ENV, "A=\"x\nB=\"hunter2\"", 1, "closing quote on line 2");
    ParsedTexts.refused(Format.ENV, "\n" + "hunter2".repeat(200) + "=1", 2, "1,024 bytes");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a-b",
        "1A",
        "é",
        "A;id",
        "A\nB",
        "UID",
        "OPTIND",
        "RANDOM",
        "PS4",
        "PROMPT_COMMAND",
        "BASH_ENV",
        "path"
      })
  void aNameThatAShellWouldNotKeepIsRefused(String name) {
    CommandFailure failure =
        assertThrows(
            CommandFailure.class,
            () -> ParsedTexts.write(Format.ENV, Map.of(name, "hunter2", "GOOD", "1")));
    assertTrue(failure.getMessage().contains("'" + name + "'"));
    assertFalse(failure.getMessage().matches("(?s).*(hunter2|GOOD).*"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\0b", "a\rb"})
  void aValueThatWouldChangeIsRefused(String value) {
    assertThrows(CommandFailure.class, () -> ParsedTexts.write(Format.ENV, Map.of("A", value)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bash", "dash", "zsh"})
  void aShellThatSourcesAnExportGetsEveryValueAsText(String shell, @TempDir Path folder)
      throws Exception {
    Prerequisites.working(shell, shell, "-c", "true");
    List<String> values =
        new ArrayList<>(
            List.of(
                "",
                "$(touch ran)",
                "`touch ran`",
                "'; touch ran; '",
                "\\'; touch ran #",
                "a[$(touch ran)]",
                "~ * !! ${HOME}",
                "one\n\ntwo\n",
                "''",
                "\\",
                "é☃😀\001\177"));
    Random random = new Random(7);
    String alphabet = "'\"\\$`\n #;&|<>(){}!=*~a";
    for (int i = 0; i < 200; i++) {
      values.add(
          random
              .ints(8, 0, alphabet.length())
              .mapToObj(at -> alphabet.substring(at, at + 1))
              .collect(Collectors.joining()));
    }
    Map<String, String> items = new LinkedHashMap<>();
    values.forEach(value -> items.put("V" + items.size(), value));
    Files.writeString(folder.resolve("out.env"), ParsedTexts.write(Format.ENV, items));
    String script =
        items.keySet().stream()
            .map(name -> "\"$" + name + "\"")
            .collect(Collectors.joining(" ", ". ./out.env && printf '%s\\0' ", ""));
    ProcessBuilder builder =
        new ProcessBuilder(shell, "-c", script)
            .directory(folder.toFile())
            .redirectErrorStream(true);
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().put("HOME", folder.toString());

    String printed = new String(builder.start().getInputStream().readAllBytes(), UTF_8);

    assertEquals(String.join("\0", values) + "\0", printed);
    assertFalse(Files.exists(folder.resolve("ran")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "export A=1 B=2|1 B=2|second assignment",
        "export A=1;|1;|semicolon",
        "A=p\\ w|p\\ w|backslashes",
        "A=pg://${HOST}/app|pg://${HOST}/app|--expand",
        "A=\"$A:./bin\"|$A:./bin|would expand",
        "A=\"CORP\\robot\"|~CORP\robot~|single quotes",
        "A=\"CORP\\nick\"|~CORP\nick~|single quotes",
        "A=`date`|date|backticks",
        "A='a\\' #b'|a\\|python-dotenv"
      })
  void whatMayNotBeMeantIsWarnedOfByLine(String file, String value, String words) {
    ParsedFile parsed = Format.ENV.read(file.getBytes(UTF_8), UTF_8, "file");
    assertEquals(Map.of("A", value), ParsedTexts.of(parsed.items()));
    assertTrue(
        parsed.warnings().get(0).matches("file, line 1: 'A' .*" + words + ".*"),
        parsed.warnings()::toString);
  }

  @Test
  void ordinaryLinesHaveNoWarningAndNeitherHasTheEndOfASecretItsText() {
    assertEquals(
        List.of(),
        Format.ENV
            .read(
                "A=abcd\nAPI_KEY=\nB=\"one\\ntwo \\$x\"\nC='$x'\nD=h?a=1&b=2;c=3\nE=5$"
                    .getBytes(UTF_8),
                UTF_8,
                "file")
            .warnings());
    assertEquals(
        List.of(
            "file, line 2: This looks like the end of a Base64 value, and not like a name. Put the value on one line, after NAME=."),
        Format.ENV.read("A=abcd\n9xZq/0k=".getBytes(UTF_8), UTF_8, "file").warnings());
  }

  private static Map<String, String> awkwardValues() {
    Random random = new Random(19);
    String alphabet = "'\"\\$`\n #={}an é";
    Map<String, String> items = new TreeMap<>(Map.of("EMPTY", "", "APOSTROPHE", "it's"));
    for (int n = 0; n < 600; n++) {
      items.put(
          "V" + n,
          random
              .ints(1 + n % 6, 0, alphabet.length())
              .mapToObj(at -> alphabet.substring(at, at + 1))
              .collect(Collectors.joining()));
    }
    return items;
  }

  private static String output(Path folder, Map<String, String> variables, String... command)
      throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().putAll(variables);
    return new String(builder.start().getInputStream().readAllBytes(), UTF_8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "node|--env-file=out.env|-p|JSON.stringify(process.env)",
        "/usr/bin/python3|-B|-c|import dotenv, json; print(json.dumps(dotenv.dotenv_values('out.env')))"
      })
  void exportReadsTheSameElsewhereOrIsWarnedOf(
      String program, String first, String second, String script, @TempDir Path folder)
      throws IOException {
    Path installed = Prerequisites.installed("services").resolve("bin").resolve(program);
    String found = Files.exists(installed) ? installed.toString() : program;
    Files.createFile(folder.resolve("out.env"));
    Prerequisites.working(
        "Node 20.12 or later, and python-dotenv",
        found,
        program.equals("node") ? "-e" : "-c",
        program.equals("node") ? "require('util').parseEnv('')" : "import dotenv");
    Map<String, String> items = awkwardValues();
    Files.writeString(folder.resolve("out.env"), ParsedTexts.write(Format.ENV, items));
    Map<String, StoredValue> read =
        Format.JSON
            .read(
                output(folder, Map.of("LC_ALL", "C.UTF-8"), found, first, second, script)
                    .replaceAll("\"\":", "\"_\":")
                    .getBytes(UTF_8),
                UTF_8,
                "file")
            .items();
    items
        .entrySet()
        .removeIf(
            item ->
                Format.ENV.caution(item.getKey(), StoredValue.ofText(item.getValue())).isPresent());
    assertTrue(items.size() > 450 && items.containsKey("APOSTROPHE"));
    items.forEach((name, value) -> assertEquals(value, read.get(name).text().orElseThrow()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"bash", "dash"})
  void whatAShellExportsIsReadAsItWas(String shell, @TempDir Path folder) throws IOException {
    Prerequisites.working(shell, shell, "-c", "true");
    Map<String, String> items = awkwardValues();
    items.replaceAll((name, value) -> value.replace("é", "\001"));
    Map<String, String> read =
        ParsedTexts.read(Format.ENV, output(folder, items, shell, "-c", "export -p"));
    read.keySet().retainAll(items.keySet());
    assertEquals(items, read);
  }
}
