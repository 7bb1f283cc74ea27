package dev.cachette.proofs;

import dev.cachette.fixtures.Jazzer;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fuzzes each parser. It runs only when named, under the {@code fuzz} profile. */
class Fuzzing {
  @ParameterizedTest
  @EnumSource
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void onlyTypedErrorsComeOut(FuzzTarget target) throws IOException, InterruptedException {
    Jazzer.run(FuzzTarget.class, target.name(), target.seeds().toList());
  }
}
