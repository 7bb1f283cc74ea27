package dev.cachette.record;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.wire.Extensions;
import dev.cachette.crypto.wire.WireReader;
import dev.cachette.error.DamagedException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordContentTest {
  @ParameterizedTest
  @CsvSource({
    "1,128",
    "128,128",
    "129,144",
    "1000,1024",
    "1025,1088",
    "16777216,16777216",
    "16777217,17301504"
  })
  void sizesRoundUpByPadme(int size, int padded) {
    assertEquals(padded, RecordContent.padded(size));
  }

  private static Entry entry(String name) {
    return new Entry(
        name,
        new EncodedValue(EncodedValue.TEXT, 1, new byte[1]),
        0,
        1,
        1,
        new UUID(0, 0),
        Extensions.NONE);
  }

  @Test
  void impossibleEntriesAreDamage() {
    ScopeLayout bucket = new ScopeLayout(ScopeKind.BUCKET, "a");
    byte[] sound =
        new RecordContent(bucket, Map.of("x", entry("x"), "y", entry("y")), Extensions.NONE)
            .encode();
    String text = new String(sound, StandardCharsets.ISO_8859_1);
    String none = text.substring(0, 4) + "\0".repeat(8);
    String twoInANamespace = "\1" + text.substring(1);
    for (String bad : List.of(none, twoInANamespace, text.replace('y', 'x'))) {
      assertThrows(
          DamagedException.class,
          () -> RecordContent.decode(bad.getBytes(StandardCharsets.ISO_8859_1)));
    }
  }

  @Test
  void extensionsAreWrittenBack() {
    Extensions extensions =
        Extensions.read(
            new WireReader(HexFormat.of().parseHex("00000007000900000001ff"), "A test"));
    byte[] plaintext =
        new RecordContent(
                new ScopeLayout(ScopeKind.BUCKET, "a"), Map.of("x", entry("x")), extensions)
            .encode();
    assertTrue(
        HexFormat.of()
            .formatHex(RecordContent.decode(plaintext).encode())
            .contains("000900000001ff"));
  }

  @Property(seed = "1")
  void paddingCostsAtMostAnEighthAndIsStable(
      @ForAll @IntRange(min = 128, max = 17 << 20) int size) {
    int padded = RecordContent.padded(size);
    assertTrue(size <= padded && padded <= size + size / 8);
    assertEquals(padded, RecordContent.padded(padded));
  }
}
