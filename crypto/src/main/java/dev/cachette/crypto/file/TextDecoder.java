package dev.cachette.crypto.file;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.InvalidValueException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Arrays;
import java.util.List;

/** Decodes files as their authors saved them, and never guesses at a byte. */
public final class TextDecoder {
  /** UTF-32LE's mark starts with UTF-16LE's, so it comes first. */
  private static final List<Charset> MARKED =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_8, UTF_16LE, UTF_16BE);

  private TextDecoder() {}

  /**
   * Decodes by the byte-order mark, or as {@code unmarked} if there is none.
   *
   * @param subject what the bytes are, to start a message
   * @param advice what to do about bytes that do not decode, to end it
   */
  public static char[] decode(byte[] bytes, Charset unmarked, String subject, String advice) {
    Charset charset = unmarked;
    ByteBuffer in = ByteBuffer.wrap(bytes);
    for (Charset candidate : MARKED) {
      byte[] mark = Character.toString(0xfeff).getBytes(candidate);
      if (bytes.length >= mark.length
          && Arrays.equals(bytes, 0, mark.length, mark, 0, mark.length)) {
        charset = candidate;
        in.position(mark.length);
        break;
      }
    }
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer out =
        CharBuffer.allocate((int) Math.ceil(bytes.length * (double) decoder.maxCharsPerByte()));
    try {
      boolean malformed = decoder.decode(in, out, true).isError() || decoder.flush(out).isError();
      int line = 1;
      char[] chars = out.array();
      for (int i = 0; i < out.position(); i++) {
        if (chars[i] == 0) {
          throw new InvalidValueException(
              subject
                  + " has a NUL on line "
                  + line
                  + ", as UTF-16 without a byte-order mark would. "
                  + advice);
        }
        if (chars[i] == '\r' || (chars[i] == '\n' && (i == 0 || chars[i - 1] != '\r'))) {
          line++;
        }
      }
      if (malformed) {
        throw new InvalidValueException(
            subject + " is not valid " + charset + " on line " + line + ". " + advice);
      }
      return Arrays.copyOf(chars, out.position());
    } finally {
      Wipe.chars(out.array());
    }
  }
}
