package dev.cachette.backend;

import dev.cachette.testkit.BackendContract;

class MemoryBackendTest extends BackendContract {
  @Override
  protected Backend newBackend() {
    return Backend.memory();
  }
}
