package dev.cachette.crypto.wire;

import static dev.cachette.crypto.Fixtures.*;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.error.DamagedException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class WireTest {
  private static WireReader input(String digits) {
    return new WireReader(hex(digits), "It");
  }

  @Test
  void fieldsAreBigEndianAndReadBack() {
    byte[] bytes =
        new WireWriter(1)
            .u8(255)
            .u16(65535)
            .u32(-2)
            .u32(0)
            .i64(3)
            .id(VAULT)
            .bytes16(hex("aa"))
            .bytes32(hex("bb"))
            .text16("é")
            .label("A")
            .padTo(53)
            .finish();
    assertArrayEquals(
        hex(
            "ff"
                + "ffff"
                + "fffffffe"
                + "00000000"
                + "0000000000000003"
                + "00000000000000010000000000000002"
                + "0001aa"
                + "00000001bb"
                + "0002c3a9"
                + "41"
                + "0000000000"),
        bytes);
    WireReader in = new WireReader(bytes, "It");
    assertEquals(255, in.u8());
    assertEquals(65535, in.u16());
    assertEquals(-2, in.bits32());
    assertEquals(0, in.u31());
    assertEquals(3, in.i64());
    assertEquals(VAULT, in.id());
    assertArrayEquals(hex("aa"), in.bytes16());
    assertArrayEquals(hex("bb"), in.bytes32());
    assertEquals("é", in.text16());
    assertEquals(47, in.position());
    assertEquals(6, in.remaining());
    assertFails(DamagedException.class, "It is damaged: it has bytes past its end", in::end);
  }

  @Test
  void falseLengthsAndBrokenTextAreDamage() {
    assertFails(DamagedException.class, "cut short", () -> input("7fffffff00").bytes32());
    assertFails(DamagedException.class, "out of range", () -> input("80000000").bytes32());
    assertFails(DamagedException.class, "cut short", () -> input("00").u16());
    assertFails(DamagedException.class, "not UTF-8", () -> input("0001ff").text16());
  }

  @Test
  void whatDoesNotFitIsRefusedRatherThanCut() {
    assertThrows(IllegalArgumentException.class, () -> new WireWriter().u8(256));
    assertThrows(IllegalArgumentException.class, () -> new WireWriter().u8(-1));
    assertThrows(IllegalArgumentException.class, () -> new WireWriter().bytes16(new byte[65536]));
    assertThrows(IllegalArgumentException.class, () -> new WireWriter().u32(1).padTo(3));
    assertArrayEquals(hex("0001"), new WireWriter().u8(0).u8(1).padTo(2).finish());
  }

  @Test
  void anOutgrownBufferIsWipedAndAnExactOneIsNotCopied() {
    WireWriter out = new WireWriter(2).u8(1);
    assertWipes(() -> out.u16(2), inside(out, "buffer", ByteBuffer.class).array());
    byte[] doubled = inside(out, "buffer", ByteBuffer.class).array();
    assertSame(doubled, out.padTo(4).finish());
  }

  @Test
  void extensionsAreCheckedForShapeAndCarriedUnchanged() {
    String two = "0000000d" + "000100000001aa" + "ffff00000000";
    Extensions extensions = Extensions.read(input(two));
    WireWriter out = new WireWriter();
    extensions.write(out);
    assertArrayEquals(hex(two), out.finish());
    assertEquals(17, extensions.size());
    assertSame(Extensions.NONE, Extensions.read(input("00000000")));
    assertThrows(DamagedException.class, () -> Extensions.read(input("00000007000100000002aa")));
  }

  @Property(seed = "8", tries = 200)
  void wellFormedTextConvertsAsTheJdkDoes(@ForAll("text") String text) {
    assertEquals(utf8(text).length, Utf8.length(text));
    assertArrayEquals(utf8(text), Utf8.encode(CharBuffer.wrap(text)));
    assertEquals(text, Utf8.decode(utf8(text)));
    assertArrayEquals(text.toCharArray(), Utf8.decodeChars(utf8(text)));
  }

  @Provide
  Arbitrary<String> text() {
    return Arbitraries.of(0, 'a', 0x7f, 0x80, 0x7ff, 0x800, 0xfffd, 0xffff, 0x10000, 0x10ffff)
        .map(point -> Character.toString(point instanceof Character c ? c : (Integer) point))
        .list()
        .ofMaxSize(8)
        .map(parts -> String.join("", parts));
  }

  @Test
  void malformedTextIsNeverPatched() {
    for (String text : List.of("\ud800", "\ud800a", "a\udc00", "\udc00\ud800")) {
      assertEquals(-1, Utf8.length(text));
      assertNull(Utf8.encode(CharBuffer.wrap(text)));
    }
    for (String digits : List.of("ff", "61c3", "c080", "eda080", "efbfbdff")) {
      assertNull(Utf8.decode(hex(digits)));
      assertNull(Utf8.decodeChars(hex(digits)));
    }
  }
}
