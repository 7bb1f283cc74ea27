package dev.cachette;

import dev.cachette.backend.Backend;
import dev.cachette.testkit.StorageContract;

class MemoryStorageTest extends StorageContract {
  @Override
  protected Backend newBackend() {
    return Backend.memory();
  }
}
