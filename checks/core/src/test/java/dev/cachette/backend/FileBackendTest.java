package dev.cachette.backend;

import dev.cachette.testkit.ObjectStoreContract;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.io.TempDir;

class FileBackendTest extends ObjectStoreContract {
  @TempDir static Path folder;

  @Override
  protected ObjectStore newStore() {
    return new FileObject(folder.resolve(UUID.randomUUID() + ".vault"));
  }
}
