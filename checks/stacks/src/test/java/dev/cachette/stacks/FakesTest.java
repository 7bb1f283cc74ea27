package dev.cachette.stacks;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import dev.cachette.testkit.ManualClock;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Also runs as the only test of a project that has nothing but JUnit 6's API and the fakes. */
class FakesTest {
  @Test
  void everyFakeWorks() {
    ManualClock clock = new ManualClock();
    FaultyBackend backend = FaultyBackend.over(Backend.memory());
    Item<String> token = Item.of("token", String.class);
    try (Vault vault = Vault.builder(backend).clock(clock).create(new FakeKeystore())) {
      backend.delay(Duration.ofMillis(1));
      vault.namespace("a").set(token, "x", Duration.ofHours(1));
      clock.advance(Duration.ofHours(1));
      assertEquals(Optional.empty(), vault.namespace("a").get(token));
    }
  }
}
