package dev.cachette.backend;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A vault's file on the class path, which is read once. */
record ResourceObject(ClassLoader loader, String name) implements ObjectStore {
  @Override
  public Optional<Version> read(@Nullable Version known, Duration timeout) throws IOException {
    if (known != null) {
      return Optional.of(known);
    }
    try (InputStream in = loader.getResourceAsStream(name)) {
      return in == null ? Optional.empty() : Optional.of(FileObject.read(in, null));
    }
  }

  @Override
  public boolean replace(@Nullable String tag, byte[] bytes, Duration timeout) {
    throw new ReadOnlyException(
        this + " is a resource, so nothing was written. Change the file that it was built from.");
  }

  @Override
  public String toString() {
    return "classpath:" + name;
  }
}
