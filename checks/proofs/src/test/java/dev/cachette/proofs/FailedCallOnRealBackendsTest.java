package dev.cachette.proofs;

import dev.cachette.backend.Backend;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** The faults of {@link FailedCallTest}, over each engine that outlasts a process. */
@Tag("extended")
class FailedCallOnRealBackendsTest {
  @TempDir Path folder;

  @Nested
  class OnSqlite extends FailedCallTest {
    @Override
    Backend newBackend() {
      return Backend.at(BackendKind.SQLITE.newAddress(folder));
    }
  }

  @Nested
  class OnPostgres extends FailedCallTest {
    @Override
    Backend newBackend() {
      return Backend.at(BackendKind.POSTGRES.newAddress(folder));
    }
  }

  @Nested
  class OnRedis extends FailedCallTest {
    @Override
    Backend newBackend() {
      return Backend.at(BackendKind.REDIS.newAddress(folder));
    }
  }
}
