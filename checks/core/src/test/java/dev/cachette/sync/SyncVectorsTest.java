package dev.cachette.sync;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cachette.crypto.wire.Extensions;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import java.io.File;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The published vectors of a unit give their outcomes. */
class SyncVectorsTest {
  @TestFactory
  Stream<DynamicTest> units() throws IOException {
    return new ObjectMapper()
        .readTree(new File("../../docs/vectors/sync.json"))
        .required("cases")
        .valueStream()
        .map(
            vector ->
                DynamicTest.dynamicTest(vector.required("name").asText(), () -> check(vector)));
  }

  private static void check(JsonNode vector) {
    byte[] bytes = HexFormat.of().parseHex(vector.required("unit").asText());
    Entry entry =
        new Entry(
            "",
            new EncodedValue(EncodedValue.BYTES, vector.required("schemaVersion").asInt(), bytes),
            0,
            0,
            0,
            new UUID(0, 0),
            Extensions.NONE);
    switch (vector.required("outcome").asText()) {
      case "damaged" -> assertThrows(DamagedException.class, () -> SyncUnit.of(entry));
      case "newer-format" -> assertThrows(NewerFormatException.class, () -> SyncUnit.of(entry));
      default -> {
        SyncUnit unit = SyncUnit.of(entry);
        assertEquals(
            rows(vector, "versions", "name", "id", "past", "removal", "value", "present", "unsent"),
            unit.versions().values().stream()
                .map(
                    version ->
                        List.of(
                            version.name(),
                            hex(version.id()),
                            version.past().stream()
                                .map(SyncVectorsTest::hex)
                                .collect(Collectors.joining()),
                            "" + version.isRemoval(),
                            value(Optional.ofNullable(version.entry())),
                            "" + version.present(),
                            "" + version.unsent()))
                .toList());
        assertEquals(
            rows(vector, "copies", "id", "value"),
            unit.copies().entrySet().stream()
                .map(copy -> List.of(hex(copy.getKey()), value(copy.getValue())))
                .toList());
        assertArrayEquals(bytes, unit.encode());
      }
    }
  }

  private static List<List<String>> rows(JsonNode vector, String list, String... fields) {
    return vector
        .required(list)
        .valueStream()
        .map(row -> Stream.of(fields).map(field -> row.required(field).asText()).toList())
        .toList();
  }

  private static String value(Optional<Entry> entry) {
    return entry.map(held -> HexFormat.of().formatHex(held.value().bytes())).orElse("null");
  }

  private static String hex(UUID id) {
    return id.toString().replace("-", "");
  }
}
