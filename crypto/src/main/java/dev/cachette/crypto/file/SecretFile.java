package dev.cachette.crypto.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cachette.crypto.primitive.Wipe;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.LimitExceededException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A small file that holds one secret. It may be a pipe, as a shell's process substitution gives.
 *
 * @param role what it is for, such as "passphrase file"
 */
public record SecretFile(Path path, String role) {
  private static final int LIMIT = 64 * 1024;

  public SecretFile {
    requireNonNull(path);
  }

  public byte[] bytes() {
    byte[] buffer = new byte[LIMIT + 1];
    try (InputStream in = new FileInputStream(OwnerOnly.spelled(path))) {
      int length = in.readNBytes(buffer, 0, buffer.length);
      if (length > LIMIT) {
        throw new LimitExceededException(
            this + " is over 64 KiB. Check that it is the right file.");
      }
      return Arrays.copyOf(buffer, length);
    } catch (IOException e) {
      if (Files.notExists(path)) {
        throw new KeyMissingException(
            this + " does not exist. Check the path, or use another slot.");
      }
      throw new KeystoreUnavailableException(this + " cannot be read: " + e.getMessage(), e);
    } finally {
      Wipe.bytes(buffer);
    }
  }

  public char[] text() {
    byte[] bytes = bytes();
    try {
      return decode(bytes);
    } finally {
      Wipe.bytes(bytes);
    }
  }

  /** Returns the text without the line ends before and after it. */
  public char[] decode(byte[] bytes) {
    char[] text = TextDecoder.decode(bytes, UTF_8, toString(), "Save it as UTF-8.");
    int start = 0;
    int end = text.length;
    while (start < end && isLineEnd(text[start])) {
      start++;
    }
    while (start < end && isLineEnd(text[end - 1])) {
      end--;
    }
    char[] trimmed = Arrays.copyOfRange(text, start, end);
    Wipe.chars(text);
    return trimmed;
  }

  public static boolean isLineEnd(int c) {
    return c == '\n' || c == '\r';
  }

  @Override
  public String toString() {
    return "The " + role + " " + path;
  }
}
