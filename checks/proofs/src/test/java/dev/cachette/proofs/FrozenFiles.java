package dev.cachette.proofs;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The files that format 1's first release wrote. */
final class FrozenFiles {
  static final String NEVER_REGENERATED =
      "Frozen vaults are never regenerated. Mend the code that no longer reads them.";

  private FrozenFiles() {}

  /** Returns a copy of one, in the folder. */
  static Path thaw(String name, Path folder) throws IOException {
    try (InputStream frozen = FrozenFiles.class.getResourceAsStream("/frozen/format-1/" + name)) {
      return Files.write(folder.resolve(name), frozen.readAllBytes());
    }
  }
}
