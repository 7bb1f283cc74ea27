package dev.cachette.cli.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.cli.shell.CommandFailure;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NestedFormatsTest {
  private static ParsedFile read(Format format, String text, ReadOptions options) {
    return format.read(text.getBytes(UTF_8), UTF_8, "file", options);
  }

  @Test
  void yamlHasSpringsNamesAndEachScalarAsTyped() {
    assertEquals(
        "{base.port=007, base.user=ann, codes[404]=~, db.hosts[0]=a, db.hosts[1].b=1e3, db.key=one\ntwo\n, db.none=, db.port=007, db.ssl=no, db.user=b#c, labels[a.b]=1.10}",
        ParsedTexts.read(
                Format.YAML,
                """
    ---
    base: &base {user: ann, port: 007}
    db:
      user: b#c # note
      <<: *base
      ssl: no
      hosts: [a, b: 1e3]
      none:
      key: |
        one
        two
    codes: {404: ~}
    labels:
      "[a.b]": 1.10
    ---
    """)
            .toString());
  }

  @Test
  void yamlThatIsUnsafeOrUnclearIsRefusedByLine() {
    ParsedTexts.refused(Format.YAML, "a: 1\nb: !hunter2", 2, "Tags");
    ParsedTexts.refused(Format.YAML, "a: !!java.net.URL [hunter2]", 1, "Tags");
    ParsedTexts.refused(Format.YAML, "a: *hunter2", 1, "not YAML");
    ParsedTexts.refused(Format.YAML, "a: {hunter2}", 1, "braces");
    ParsedTexts.refused(Format.YAML, "a: 1\n---\na: hunter2", 3, "second document");
    ParsedTexts.refused(Format.YAML, "a: hunter2\001", 1, "control");
    ParsedTexts.refused(Format.YAML, "a: " + "[".repeat(100_000), 1, "depth");
    ParsedTexts.refused(Format.YAML, "a: &a {<<: *a}", 1, "Aliases");
    ParsedTexts.refused(
        Format.YAML,
        IntStream.range(0, 40)
            .mapToObj(n -> "a%d: &a%1$d [*a%d, *a%2$d]".formatted(n + 1, n))
            .collect(Collectors.joining(", ", "{a0: &a0 x, ", "}")),
        1,
        "Aliases");
    for (String lost : List.of("a: &hunter2", "a: #hunter2")) {
      assertTrue(
          read(Format.YAML, lost, ReadOptions.PLAIN)
              .warnings()
              .get(0)
              .matches("file, line 1: (?!.*hunter2).*quotes.*"));
    }
  }

  @Test
  void iniHasItsSectionsInItsNames() {
    ParsedFile parsed =
        read(
            Format.INI,
            "top=1\n; note\n[prod] # note\nkey = a=b ;c\ndir: C:\\d\\\n[profile x]\n\tone = 1\n\t  more\n\ttwo=",
            ReadOptions.PLAIN);
    assertEquals(
        "{prod.dir=C:\\d\\, prod.key=a=b ;c, profile x.one=1\nmore, profile x.two=, top=1}",
        ParsedTexts.of(parsed.items()).toString());
    assertEquals(2, parsed.warnings().size());
    ParsedTexts.refused(Format.INI, "[a]\nhunter2", 2, "name = value");
  }

  @Test
  void jsonMayHaveCommentsAndTrailingCommasAndCanBeFlattened() {
    String text = "{\n// note\n\"A\": {\"B\": [\"x\", {\"C\": 1.0},], /* note */ \"D\": {}},\n}";
    assertEquals(
        Map.of("A", "{\"B\":[\"x\",{\"C\":1.0}],\"D\":{}}"), ParsedTexts.read(Format.JSON, text));
    assertEquals(
        Map.of("A__B__0", "x", "A__B__1__C", "1.0", "A__D", "{}"),
        ParsedTexts.of(read(Format.JSON, text, new ReadOptions("__", null)).items()));
  }

  @Test
  void referencesAreResolvedOnRequestButNotInLiteralText() {
    ReadOptions expand = new ReadOptions(null, Map.of("PATH", "/bin", "HOST", "outer"));
    assertEquals(
        Map.of("HOST", "${db}", "A", "pg://${db}/x", "B", "${HOST} /bin", "PATH", "/bin:."),
        ParsedTexts.of(
            read(
                    Format.ENV,
                    "HOST='${db}'\nA=pg://${HOST}/${NONE:-x}\nB=\"\\${HOST} ${PATH}\"\nPATH=${PATH}:.",
                    expand)
                .items()));
    assertEquals(
        "1", ParsedTexts.of(read(Format.YAML, "a: {b: 1}\nc: ${a.b:2}", expand).items()).get("c"));
    assertTrue(
        assertThrows(CommandFailure.class, () -> read(Format.ENV, "A=${hunter2}", expand))
            .getMessage()
            .matches("file, line 1: (?!.*hunter2).*"));
    assertTrue(
        assertThrows(
                CommandFailure.class,
                () -> read(Format.ENV, "A=x\n" + "A=${A}${A}\n".repeat(60), expand))
            .getMessage()
            .contains("16 MiB"));
  }

  @Test
  void fileOfAnotherFormatIsNamedAsSuch() {
    Map.of(
            Format.YAML,
            "db:\n  password: p1\n",
            Format.INI,
            "[prod]\nkey = s1\n",
            Format.JSON,
            "{\"A\": \"1\"}",
            Format.ENV,
            "export A=1\n")
        .forEach(
            (real, text) -> {
              for (Format given : Format.values()) {
                String said;
                try {
                  said = read(given, text, ReadOptions.PLAIN).warnings().toString();
                } catch (CommandFailure e) {
                  said = e.getMessage();
                }
                assertEquals(
                    given != real && !(given == Format.YAML && real == Format.JSON),
                    said.contains("give --format " + real),
                    given + said);
              }
            });
  }
}
