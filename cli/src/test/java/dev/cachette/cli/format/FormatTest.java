package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.StoredValue;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  @ParameterizedTest
  @CsvSource({
    ".env,ENV",
    ".ENV.Local,ENV",
    "prod.env,ENV",
    ".env.txt,ENV",
    "env,ENV",
    "A.JSON,JSON",
    ".env.json,JSON",
    "app.Properties,PROPERTIES",
    ".envrc,ENV",
    ".flaskenv,ENV",
    ".dev.vars,ENV",
    "application.YML,YAML",
    "credentials,INI",
    "my.cnf,INI",
    "a.jsonc,JSON",
    "notes.txt,",
    "environment,",
    "x.json/notes,"
  })
  void aFilesNameTellsItsFormat(String name, Format format) {
    assertEquals(Optional.ofNullable(format), Format.of(Path.of(name)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void aByteOrderMarkTellsTheEncoding(String encoding) {
    Map.of(Format.ENV, "A=é😀", Format.PROPERTIES, "A:é😀", Format.JSON, "{\"A\":\"é😀\"}")
        .forEach(
            (format, text) ->
                assertEquals(
                    Map.of("A", "é😀"),
                    ParsedTexts.of(
                        format
                            .read(
                                ("\ufeff" + text + "\r\n").getBytes(Charset.forName(encoding)),
                                UTF_8,
                                "file")
                            .items())));
  }

  @Test
  void propertiesAreReadAsJavaReadsThem() throws IOException {
    String file =
        "! note\r\na\\ b : one \\\r\n   two  \r\nc=\\u00e9\\t#'x'\rempty\nd="
            + "long".repeat(5000)
            + "\\";
    Properties expected = new Properties();
    expected.load(new StringReader(file));
    assertEquals(4, expected.size());
    assertEquals(expected, ParsedTexts.read(Format.PROPERTIES, file));
  }

  @ParameterizedTest
  @CsvSource({
    "PROPERTIES, a=\"hunter2\", quotes",
    "ENV, a=“hunter2”, quotes",
    "PROPERTIES, a=\u00a0hunter2, space",
    "ENV, a=hunter2\u00a0, space",
    "ENV, a=hunter2\u00a0#\u00a0note, no comment"
  })
  void whatMayNotBeMeantLiterallyIsKeptWithAWarning(Format format, String file, String what) {
    ParsedFile parsed = format.read(file.getBytes(UTF_8), UTF_8, "file");
    assertEquals(Map.of("a", file.substring(2)), ParsedTexts.of(parsed.items()));
    String warning = parsed.warnings().get(0);
    assertTrue(warning.startsWith("file, line 1: 'a' keeps") && warning.contains(what), warning);
    assertFalse(warning.contains("hunter2"));
  }

  @Test
  void aMistakeInPropertiesIsGivenByLine() {
    ParsedTexts.refused(Format.PROPERTIES, "a=1\n\nb=C:\\users\\hunter2\nc=3\n", 3, "hexadecimal");
    ParsedTexts.refused(Format.PROPERTIES, "a=1\nb=hunter2\\ud800\nc=3", 2, "surrogate");
    ParsedTexts.refused(Format.PROPERTIES, "=hunter2", 1, "empty");
  }

  @Test
  void jsonKeepsNestedValuesAndEveryDigit() {
    String digits = "9".repeat(2000);
    Map<String, StoredValue> items =
        Format.JSON
            .read(
                ("{\"s\": \"1\", \"n\": "
                        + digits
                        + ", \"z\": null,\n \"o\": { \"a\": [1.10, -0, 1E+400, \"é\"], \"b\": {} }}")
                    .getBytes(UTF_8),
                UTF_8,
                "file")
            .items();
    assertEquals(
        Map.of("s", "1", "n", digits, "z", "null", "o", "{\"a\":[1.10,-0,1E+400,\"é\"],\"b\":{}}"),
        ParsedTexts.of(items));
    assertEquals(StoredValue.Kind.TEXT, items.get("s").kind());
    assertEquals(StoredValue.Kind.JSON, items.get("n").kind());
  }

  @Test
  void aMistakeInJsonIsGivenByLineAndNeverQuoted() {
    ParsedTexts.refused(Format.JSON, "{\n\"a\": hunter2}", 2, "not JSON");
    ParsedTexts.refused(Format.JSON, "{\"a\": \"hunter2", 1, "cut short");
    ParsedTexts.refused(Format.JSON, "[\"hunter2\"]", 1, "object");
    ParsedTexts.refused(Format.JSON, "", 1, "object");
    ParsedTexts.refused(Format.JSON, "{}\n{\"a\": \"hunter2\"}", 2, "more after");
    ParsedTexts.refused(Format.JSON, "{\"a\":" + "[".repeat(100_000), 1, "depth of 200");
  }

  @Property(seed = "1", tries = 300)
  void importingAJsonOrPropertiesExportGivesTheSameText(
      @ForAll("anyItems") Map<String, String> items) {
    for (Format format : List.of(Format.JSON, Format.PROPERTIES)) {
      assertEquals(items, ParsedTexts.read(format, ParsedTexts.write(format, items)));
    }
  }

  @Property(seed = "2", tries = 300)
  void importingAnEnvExportGivesTheSameText(@ForAll("variables") Map<String, String> items) {
    assertEquals(items, ParsedTexts.read(Format.ENV, ParsedTexts.write(Format.ENV, items)));
  }

  @Provide
  Arbitrary<Map<String, String>> anyItems() {
    return Arbitraries.maps(text().filter(name -> !name.isEmpty()), text()).ofMaxSize(5);
  }

  @Provide
  Arbitrary<Map<String, String>> variables() {
    return Arbitraries.maps(
            Arbitraries.of("A", "b_1", "_C", "export", "PATH"),
            text().map(value -> value.replaceAll("[\\x00\r]", "")))
        .ofMaxSize(5);
  }

  private static Arbitrary<String> text() {
    return Arbitraries.oneOf(
            Arbitraries.of(
                "'", "\"", "\\", "'\\''", "\n", "\r", " ", "#", "!", "=", ":", "$", "\0", "\ufeff",
                "\u2028", "\u0085", "😀", "\\u"),
            Arbitraries.strings().ofMaxLength(3))
        .list()
        .ofMaxSize(10)
        .map(parts -> String.join("", parts));
  }
}
