package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Keeps the fuzz targets working in a build that does not fuzz. */
class FuzzTargetTest {
  @ParameterizedTest
  @EnumSource
  void someSeedGetsAllTheWayThroughAndNoneBreaksARule(FuzzTarget target) {
    assertTrue(
        target
            .seeds()
            .map(seed -> FuzzTarget.tolerate(() -> target.parse(seed)))
            .toList()
            .contains(true));
  }
}
