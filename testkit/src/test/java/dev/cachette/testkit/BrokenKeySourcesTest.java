package dev.cachette.testkit;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Each flaw is caught by the test that the contract has for it, and that test passes without it.
 */
class BrokenKeySourcesTest {
  enum Flaw {
    MALFORMED_KIND("kind_"),
    SECRET_OF_ZEROS("enrolment_"),
    SHORT_SECRET_AT_MINIMUM_COST("minimumCost_"),
    FORGETS_AT_RESTART("secret_isRecovered"),
    HANDS_OUT_ITS_OWN_ARRAY("wiping"),
    ONE_ENTRY_A_VAULT("slotsEnrolledAtOnce_"),
    IGNORES_THE_VAULT("otherSlotsAndVaults_"),
    DISCARDS_EVERYTHING("otherSlotsAndVaults_"),
    CLAIMS_ONE_SECRET("sourceThatClaims"),
    MAKES_A_KEY_WHEN_MISSING("discardedSlot_"),
    CALLS_MISSING_UNAVAILABLE("discardedSlot_"),
    SECOND_DISCARD_THROWS("discardingTwice_"),
    SECRET_IN_THE_HINT("hintAndToString_"),
    SECRET_IN_TO_STRING("hintAndToString_"),
    HINT_IS_MALLEABLE("alteredHint_"),
    SHORT_HINT_CRASHES("alteredHint_"),
    NEVER_STORES("vault_");

    final String caughtBy;

    Flaw(String caughtBy) {
      this.caughtBy = caughtBy;
    }
  }

  @ParameterizedTest
  @EnumSource
  void flaw_isCaught(Flaw flaw) throws ReflectiveOperationException {
    Method test =
        Stream.of(KeySourceContract.class.getDeclaredMethods())
            .filter(method -> method.isAnnotationPresent(Test.class))
            .filter(method -> method.getName().startsWith(flaw.caughtBy))
            .findFirst()
            .orElseThrow();

    test.invoke(contractOn(null));
    Throwable failure =
        assertThrows(InvocationTargetException.class, () -> test.invoke(contractOn(flaw)))
            .getCause();
    assertTrue(
        failure instanceof AssertionError || failure instanceof CachetteException,
        failure::toString);
  }

  private static KeySourceContract contractOn(Flaw flaw) {
    Map<Object, byte[]> store = new ConcurrentHashMap<>();
    return new KeySourceContract() {
      @Override
      protected KeySource newSource() {
        return new BrokenSource(flaw, flaw == Flaw.FORGETS_AT_RESTART ? new HashMap<>() : store);
      }
    };
  }

  /** Sound if the flaw is null. */
  private record BrokenSource(Flaw flaw, Map<Object, byte[]> store) implements KeySource {
    @Override
    public String kind() {
      return flaw == Flaw.MALFORMED_KIND ? "My KMS" : "my-kms";
    }

    @Override
    public Enrolment enrol(Binding slot) {
      byte[] secret = new byte[flaw == Flaw.SHORT_SECRET_AT_MINIMUM_COST ? 8 : 32];
      if (flaw != Flaw.SECRET_OF_ZEROS) {
        ThreadLocalRandom.current().nextBytes(secret);
      }
      if (flaw != Flaw.NEVER_STORES) {
        store.put(entry(slot), secret.clone());
      }
      return new Enrolment(
          secret,
          flaw == Flaw.SECRET_IN_THE_HINT ? Base64.getEncoder().encode(secret) : new byte[1]);
    }

    @Override
    public byte[] recover(Binding slot, byte[] hint) {
      byte[] stored = store.get(entry(slot));
      if (stored == null && flaw == Flaw.MAKES_A_KEY_WHEN_MISSING) {
        return enrol(slot).secret();
      }
      if (stored == null) {
        throw flaw == Flaw.CALLS_MISSING_UNAVAILABLE
            ? new KeystoreUnavailableException("Down.")
            : new KeyMissingException("Missing.");
      }
      byte[] secret = flaw == Flaw.HANDS_OUT_ITS_OWN_ARRAY ? stored : stored.clone();
      if (flaw == Flaw.HINT_IS_MALLEABLE && hint.length > 0) {
        secret[0] ^= hint[0];
      }
      if (flaw == Flaw.SHORT_HINT_CRASHES) {
        Objects.checkIndex(0, hint.length);
      }
      return secret;
    }

    @Override
    public void discard(Binding slot, byte[] hint) {
      if (store.remove(entry(slot)) == null && flaw == Flaw.SECOND_DISCARD_THROWS) {
        throw new KeyMissingException("Missing.");
      }
      if (flaw == Flaw.DISCARDS_EVERYTHING) {
        store.clear();
      }
    }

    private Object entry(Binding slot) {
      if (flaw == Flaw.ONE_ENTRY_A_VAULT) {
        return slot.vaultId();
      }
      return flaw == Flaw.IGNORES_THE_VAULT ? slot.slotId() : slot;
    }

    @Override
    public Argon2Cost cost() {
      return Argon2Cost.MINIMUM;
    }

    @Override
    public boolean secretPerSlot() {
      return flaw != Flaw.CLAIMS_ONE_SECRET;
    }

    @Override
    public String toString() {
      return flaw == Flaw.SECRET_IN_TO_STRING
          ? store.values().stream().map(HexFormat.of()::formatHex).toList().toString()
          : "Source";
    }
  }
}
