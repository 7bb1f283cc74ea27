package dev.cachette.crypto.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.primitive.Wipe;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** UTF-8 that never substitutes a character: each conversion returns null for malformed input. */
public final class Utf8 {
  private Utf8() {}

  /** Returns the encoded length, or -1 if the text has an unpaired surrogate. */
  public static long length(CharSequence text) {
    long length = text.length();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80) {
        continue;
      }
      length += c < 0x800 ? 1 : 2;
      if (Character.isSurrogate(c)) {
        if (++i == text.length() || !Character.isSurrogatePair(c, text.charAt(i))) {
          return -1;
        }
      }
    }
    return length;
  }

  /**
   * Does the same. Most strings are ASCII, and a loop over one class of text is many times faster.
   */
  public static long length(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return length((CharSequence) text);
      }
    }
    return text.length();
  }

  /** Encodes without leaving a copy behind. */
  public static byte @Nullable [] encode(CharBuffer text) {
    long length = length(text);
    if (length < 0) {
      return null;
    }
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(length));
    UTF_8.newEncoder().encode(text.duplicate(), bytes, true);
    return bytes.array();
  }

  public static @Nullable String decode(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    // The fast decoder marks malformed input with U+FFFD, which well-formed text may hold too.
    boolean exact = text.indexOf(0xfffd) < 0 || Arrays.equals(text.getBytes(UTF_8), bytes);
    return exact ? text : null;
  }

  /** Decodes without leaving a copy behind. */
  public static char @Nullable [] decodeChars(byte[] bytes) {
    CharBuffer chars = CharBuffer.allocate(bytes.length);
    try {
      CoderResult result = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes), chars, true);
      return result.isError() ? null : Arrays.copyOf(chars.array(), chars.position());
    } finally {
      Wipe.chars(chars.array());
    }
  }
}
