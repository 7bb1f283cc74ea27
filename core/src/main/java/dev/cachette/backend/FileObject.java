package dev.cachette.backend;

import dev.cachette.crypto.file.OwnerOnly;
import dev.cachette.io.LockFile;
import dev.cachette.timing.Deadline;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A local file, which writers replace by renaming, one at a time. Readers take no lock. */
record FileObject(Path path) implements ObjectStore {
  @Override
  public Optional<Version> read(@Nullable Version known, Duration timeout) {
    try (InputStream in = Files.newInputStream(path)) {
      return Optional.of(read(in, known));
    } catch (NoSuchFileException e) {
      if (Files.isSymbolicLink(path)) {
        throw unusable(e);
      }
      return Optional.empty();
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  /** The start of the file serves as its tag, since it holds a random revision. */
  static Version read(InputStream in, @Nullable Version known) throws IOException {
    byte[] head = in.readNBytes(ObjectContent.HEAD);
    String tag = HexFormat.of().formatHex(head);
    return known != null && known.tag().equals(tag)
        ? known
        : new Version(
            new SequenceInputStream(new ByteArrayInputStream(head), in)
                .readNBytes(ObjectContent.LIMIT + 1),
            tag);
  }

  @Override
  public boolean replace(@Nullable String tag, byte[] bytes, Duration timeout) {
    try {
      Path real = Files.exists(path) ? path.toRealPath() : path;
      if (Stream.of(real, real.getParent())
          .anyMatch(part -> part != null && Files.exists(part) && !Files.isWritable(part))) {
        throw new ReadOnlyException(
            this + " or its folder is read-only, so nothing was written. Check their permissions.");
      }
      return LockFile.holding(
          real.resolveSibling("." + real.getFileName() + ".lock"),
          Deadline.after(timeout),
          () -> {
            if (!Objects.equals(
                tag,
                read(tag == null ? null : new Version(bytes, tag), timeout)
                    .map(Version::tag)
                    .orElse(null))) {
              return false;
            }
            // A writer that was killed leaves this behind.
            Path draft = real.resolveSibling("." + real.getFileName() + ".tmp");
            Files.deleteIfExists(draft);
            OwnerOnly.replace(real, draft, bytes);
            return true;
          });
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private BackendUnavailableException unusable(IOException e) {
    Deadline.checkInterrupt();
    return new BackendUnavailableException(
        this
            + " cannot be used ("
            + e
            + "), so nothing was written. Check the path, its permissions and the disk's free space.",
        e);
  }

  @Override
  public String toString() {
    return "file:" + path;
  }
}
