package dev.cachette.crypto.argon2;

import static dev.cachette.crypto.Fixtures.*;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class Argon2idTest {
  private static final byte[] NONE = {};
  private static final byte[] SECRET = filled(32, 1);
  private static final byte[] SALT = filled(16, 2);

  @Test
  void bothEnginesGiveTheAnswerOfRfc9106() {
    for (Argon2Engine engine : List.of(new JavaEngine(), new NativeEngine())) {
      assertArrayEquals(
          hex("0d640df58d78766c08c037a34a8b53c9d01ef0452d75b65eb52520e96b01e659"),
          engine.hash(SECRET, SALT, filled(8, 3), filled(12, 4), 32, 3, 4));
    }
  }

  @Property(seed = "9106", tries = 40)
  void bothEnginesAgreeWithWhatAVaultDerives(
      @ForAll @Size(max = 200) byte[] secret,
      @ForAll @Size(16) byte[] salt,
      @ForAll @IntRange(max = 300) int spareKiB,
      @ForAll @IntRange(min = 1, max = 3) int passes,
      @ForAll @IntRange(min = 1, max = 5) int lanes) {
    int memory = 8 * lanes + spareKiB;
    byte[] derived = Argon2id.derive(secret, salt, memory, passes, lanes);
    assertEquals(32, derived.length);
    for (Argon2Engine engine : List.of(new JavaEngine(), new NativeEngine())) {
      assertArrayEquals(derived, engine.hash(secret, salt, NONE, NONE, memory, passes, lanes));
    }
  }

  @Test
  void aWorkingNativeLibraryIsChosen() {
    assertEquals(Optional.empty(), Argon2id.nativeFailure());
    assertInstanceOf(NativeEngine.class, Argon2id.choose(NativeEngine::new).engine());
  }

  @Test
  void aLibraryThatFailsWithAPlainErrorIsPassedOver() {
    Argon2id.Choice choice =
        Argon2id.choose(
            () -> {
              throw new Error("incompatible stub");
            });
    assertInstanceOf(JavaEngine.class, choice.engine());
    assertTrue(choice.failure().contains("incompatible stub"));
  }

  @Test
  void aLibraryThatComputesSomethingElseIsPassedOver() {
    Argon2id.Choice choice =
        Argon2id.choose(() -> (password, salt, key, associated, memory, passes, lanes) -> SECRET);
    assertInstanceOf(JavaEngine.class, choice.engine());
    assertTrue(choice.failure().contains("version 1.3"));
  }

  @Test
  void anInterruptStopsOnlyWorkThatQueuesAndKeepsTheFlag() {
    Thread.currentThread().interrupt();
    try {
      assertEquals(32, Argon2id.derive(SECRET, SALT, 128, 2, 1).length);
      assertThrows(
          OperationInterruptedException.class, () -> Argon2id.derive(SECRET, SALT, 129, 2, 1));
    } finally {
      assertTrue(Thread.interrupted());
    }
    assertEquals(32, Argon2id.derive(SECRET, SALT, 129, 2, 1).length);
  }

  @Test
  void aCallGivesBackItsShareOfTheBudgetEvenWhenTheEngineFails() throws Exception {
    var field = Argon2id.class.getDeclaredField("BUDGET");
    field.setAccessible(true);
    var budget = (java.util.concurrent.Semaphore) field.get(null);
    int before = budget.availablePermits();
    Argon2id.derive(SECRET, SALT, 512, 1, 1);
    // A salt this short is the one way to make the C code fail without starving the machine.
    assertFails(
        LimitExceededException.class,
        "needs 2 MiB",
        () -> Argon2id.derive(SECRET, new byte[1], 2048, 1, 1));
    assertEquals(before, budget.availablePermits());
  }
}
