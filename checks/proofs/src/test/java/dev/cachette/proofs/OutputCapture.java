package dev.cachette.proofs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;

/**
 * Collects what is logged, at every level, or printed while it is open, and searches for a marker.
 */
final class OutputCapture implements AutoCloseable {
  private final ByteArrayOutputStream said = new ByteArrayOutputStream();
  private final PrintStream sink = new PrintStream(said, true, UTF_8);
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;
  private final Logger root = Logger.getLogger("");
  private final Level level = root.getLevel();
  private final List<Handler> usual = List.of(root.getHandlers());
  private final Handler handler = new StreamHandler(sink, new SimpleFormatter());
  private final Set<String> forms = new HashSet<>();

  OutputCapture(String marker) {
    byte[] bytes = marker.getBytes(UTF_8);
    forms.add(marker);
    forms.add(new String(marker.getBytes(StandardCharsets.UTF_16BE), ISO_8859_1).substring(1));
    forms.add(HexFormat.of().formatHex(bytes));
    forms.add(HexFormat.of().withUpperCase().formatHex(bytes));
    for (int skipped = 0; skipped < 3; skipped++) {
      int whole = (bytes.length - skipped) / 3 * 3;
      forms.add(
          Base64.getEncoder().encodeToString(Arrays.copyOfRange(bytes, skipped, skipped + whole)));
    }
    handler.setLevel(Level.ALL);
    usual.forEach(root::removeHandler);
    root.addHandler(handler);
    root.setLevel(Level.ALL);
    System.setOut(sink);
    System.setErr(sink);
  }

  /** Adds an object's text, or a failure's whole stack trace with its causes. */
  void add(Object shown) {
    if (shown instanceof Throwable failure) {
      failure.printStackTrace(sink);
    } else {
      sink.println(shown);
    }
  }

  String text() {
    handler.flush();
    return said.toString(ISO_8859_1);
  }

  /** Whether the marker is there as UTF-8, UTF-16, hexadecimal or Base64. */
  boolean marked(String text) {
    return forms.stream().anyMatch(text::contains);
  }

  List<Path> markedFiles(Path folder) throws IOException {
    List<Path> marked = new ArrayList<>();
    Files.walkFileTree(
        folder,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
              throws IOException {
            if (marked(file.toString())
                || marked(new String(Files.readAllBytes(file), ISO_8859_1))) {
              marked.add(file);
            }
            return FileVisitResult.CONTINUE;
          }
        });
    return marked;
  }

  @Override
  public void close() {
    System.setOut(out);
    System.setErr(err);
    root.setLevel(level);
    root.removeHandler(handler);
    usual.forEach(root::addHandler);
  }
}
