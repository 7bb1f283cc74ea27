package dev.cachette.cli.command;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Shell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads a file to import, and names the limit even where the heap is smaller than that. */
final class ImportSource {
  private static final int LIMIT = 64 << 20;
  private static final int CHUNK = 1 << 16;

  private ImportSource() {}

  /** Reads standard input if there is no file. */
  static byte[] read(@Nullable Path file, Shell shell, String source) {
    try (InputStream in = file == null ? shell.in() : Files.newInputStream(file)) {
      long size = file == null ? in.available() : Files.size(file);
      byte[] bytes = size > LIMIT ? null : readUpToLimit(in);
      if (bytes == null) {
        throw CommandFailure.badInput(source + " is over the limit of 64 MiB. Split it.");
      }
      return bytes;
    } catch (IOException e) {
      throw CommandFailure.badInput(source + " cannot be read: " + CommandFailure.reason(e) + ".");
    }
  }

  /** A pipe's size shows only at its end, so what does not fit in the heap is still counted. */
  private static byte @Nullable [] readUpToLimit(InputStream in) throws IOException {
    ByteArrayOutputStream kept = new ByteArrayOutputStream();
    OutOfMemoryError full = null;
    byte[] chunk = new byte[CHUNK];
    long total = 0;
    for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
      total += count;
      if (total > LIMIT) {
        return null;
      }
      try {
        if (full == null) {
          kept.write(chunk, 0, count);
        }
      } catch (OutOfMemoryError e) {
        full = e;
      }
    }
    if (full != null) {
      throw full;
    }
    return kept.toByteArray();
  }
}
