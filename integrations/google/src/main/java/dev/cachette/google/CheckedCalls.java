package dev.cachette.google;

import dev.cachette.error.CachetteException;
import java.io.IOException;
import java.util.function.Supplier;

/** Google's interfaces fail with {@link IOException}, which is what their callers handle. */
final class CheckedCalls {
  private CheckedCalls() {}

  static <T> T call(Supplier<T> call) throws IOException {
    try {
      return call.get();
    } catch (CachetteException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  static void run(Runnable call) throws IOException {
    call(
        () -> {
          call.run();
          return true;
        });
  }
}
