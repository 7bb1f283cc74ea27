package dev.cachette.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.crypto.KeySource.Enrolment;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.testkit.support.Await;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * What a vault relies on in a {@link KeySource}. Extend it and supply {@link #newSource}. Each test
 * discards the slots that it enrolled.
 *
 * <p>It cannot tell whether a secret is random, or what a source does while its store is down.
 */
public abstract class KeySourceContract {
  private final UUID vaultId = UUID.randomUUID();
  private final Queue<Runnable> discards = new ConcurrentLinkedQueue<>();

  /** For subclasses. */
  protected KeySourceContract() {}

  /**
   * Returns the source as the app would make it each time it starts. All that one test is given
   * must reach the same keystore, file or passphrase.
   */
  protected abstract KeySource newSource();

  /** A slot, with copies of what its source gave. */
  private record Made(Binding slot, byte[] secret, byte[] hint) {}

  private static Binding newSlot(UUID vault) {
    return new Binding(vault, HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
  }

  private Made enrol() {
    return enrol(newSource(), newSlot(vaultId));
  }

  private Made enrol(KeySource source, Binding slot) {
    return keep(slot, source.enrol(slot));
  }

  private Made keep(Binding slot, Enrolment enrolment) {
    Made made = new Made(slot, enrolment.secret().clone(), enrolment.hint().clone());
    discards.add(() -> discard(made));
    return made;
  }

  private byte[] recover(Made made) {
    return newSource().recover(made.slot(), made.hint().clone());
  }

  private void discard(Made made) {
    newSource().discard(made.slot(), made.hint().clone());
  }

  /** Compares without printing either, since the source under test may hold a real secret. */
  private static void assertSecret(Made made, byte[] found) {
    assertTrue(Arrays.equals(made.secret(), found), "The secret is not the one that was enrolled.");
  }

  private static void assertHides(String what, byte[] secret, String text) {
    for (String form :
        List.of(
            new String(secret, ISO_8859_1),
            new String(secret, UTF_8),
            HexFormat.of().formatHex(secret),
            HexFormat.of().withUpperCase().formatHex(secret),
            Base64.getEncoder().withoutPadding().encodeToString(secret),
            Base64.getUrlEncoder().withoutPadding().encodeToString(secret),
            Arrays.toString(secret))) {
      assertFalse(text.contains(form), what + " shows the secret.");
    }
  }

  @AfterEach
  final void discardSlots() {
    discards.forEach(Runnable::run);
  }

  @Test
  final void kind_isWellFormedAndNeverChanges() {
    String kind = newSource().kind();

    assertTrue(kind.matches("[a-z0-9.-]{1,64}"), "A kind is 1 to 64 of a-z, 0-9, . and -: " + kind);
    assertEquals(kind, newSource().kind());
  }

  @Test
  final void enrolment_hasASecretAndAHintThatFits() {
    Made made = enrol();

    assertFalse(
        Arrays.equals(made.secret(), new byte[made.secret().length]),
        "The secret is empty or all zeros.");
    assertTrue(made.hint().length <= 65_535, "The hint is over 65,535 bytes.");
  }

  @Test
  final void minimumCost_isOnlyFor256Bits() {
    assertTrue(
        enrol().secret().length >= 32 || !newSource().cost().equals(Argon2Cost.MINIMUM),
        "A secret of under 256 bits needs more than the minimum cost.");
  }

  @Test
  final void secret_isRecoveredAfterARestart_asOftenAsAsked() {
    Made made = enrol();

    assertSecret(made, recover(made));
    assertSecret(made, recover(made));
  }

  @Test
  final void wipingWhatItHandsOut_losesNothing() {
    KeySource source = newSource();
    Binding slot = newSlot(vaultId);
    Enrolment enrolment = source.enrol(slot);
    Made made = keep(slot, enrolment);

    Arrays.fill(enrolment.secret(), (byte) 0);
    Arrays.fill(source.recover(slot, made.hint().clone()), (byte) 0);

    assertSecret(made, source.recover(slot, made.hint().clone()));
  }

  @Test
  final void otherSlotsAndVaults_comeAndGoWithoutHarm() {
    Made kept = enrol();
    List<Made> others =
        List.of(enrol(), enrol(newSource(), new Binding(UUID.randomUUID(), kept.slot().slotId())));
    assertSecret(kept, recover(kept));

    for (Made other : others) {
      assertSecret(other, recover(other));
      discard(other);
      assertSecret(kept, recover(kept));
    }
  }

  @Test
  final void slotsEnrolledAtOnce_areAllKept() {
    Queue<Made> slots = new ConcurrentLinkedQueue<>();
    List<KeySource> sources = Stream.generate(this::newSource).limit(4).toList();

    Await.together(4, thread -> slots.add(enrol(sources.get(thread), newSlot(vaultId))));

    slots.forEach(made -> assertSecret(made, recover(made)));
  }

  @Test
  final void sourceThatClaimsOneSecret_hasOnlyOne() {
    assertTrue(
        newSource().secretPerSlot() || Arrays.equals(enrol().secret(), enrol().secret()),
        "secretPerSlot() is false, yet two slots have different secrets.");
  }

  /** A source that stores nothing, or keeps all in the hint, still has the secret afterwards. */
  @Test
  final void discardedSlot_isMissingAndNeverGetsANewSecret() {
    Made made = enrol();
    discard(made);

    assertDoesNotThrow(
        () -> {
          try {
            assertSecret(made, recover(made));
          } catch (KeyMissingException e) {
            assertHides("The message", made.secret(), String.valueOf(e.getMessage()));
          }
        },
        "A discarded slot must give KeyMissingException, or the secret it had.");
  }

  @Test
  final void discardingTwice_isNoError() {
    Made made = enrol();
    discard(made);

    assertDoesNotThrow(() -> discard(made));
  }

  @Test
  final void hintAndToString_hideTheSecret() {
    KeySource source = newSource();
    Made made = enrol(source, newSlot(vaultId));

    assertHides("The hint", made.secret(), new String(made.hint(), ISO_8859_1));
    assertHides("toString()", made.secret(), source.toString());
  }

  @Test
  final void alteredHint_isRefusedOrGivesNoSayOverTheSecret() {
    Made made = enrol();
    int length = made.hint().length;
    List<byte[]> hints = new ArrayList<>();
    hints.add(new byte[0]);
    hints.add(Arrays.copyOf(made.hint(), length / 2));
    hints.add("a secret of an outsider's choice".getBytes(UTF_8));
    for (int at = length - 1; at >= 0; at -= 1 + length / 16) {
      byte[] flipped = made.hint().clone();
      flipped[at] ^= 1;
      hints.add(flipped);
    }

    for (byte[] hint : hints) {
      assertDoesNotThrow(() -> recoverUnlessRefused(made, hint), "Refuse with a CachetteException.")
          .filter(found -> !Arrays.equals(found, made.secret()))
          .ifPresent(
              found ->
                  assertFalse(
                      Arrays.equals(found, hint) || differInOneByte(found, made.secret()),
                      "Whoever writes the hint can steer the secret."));
    }
    assertSecret(made, recover(made));
  }

  private Optional<byte[]> recoverUnlessRefused(Made made, byte[] hint) {
    try {
      return Optional.of(newSource().recover(made.slot(), hint.clone()));
    } catch (CachetteException e) {
      assertHides("The message", made.secret(), String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  private static boolean differInOneByte(byte[] one, byte[] other) {
    return one.length == other.length
        && IntStream.range(0, one.length).filter(i -> one[i] != other[i]).count() == 1;
  }

  @Test
  final void vault_reopensWithIt() {
    Backend backend = Backend.memory();
    Item<String> token = Item.of("token", String.class);
    try (Vault vault = Vault.create(backend, newSource())) {
      vault.namespace("auth").set(token, "abc");
    }

    try (Vault vault = Vault.open(backend, newSource());
        RecoveryKey spare = RecoveryKey.generate()) {
      Optional<String> found = vault.namespace("auth").get(token);
      String slot = vault.keys().openedBy().orElseThrow().id();
      vault.keys().add(spare);
      vault.keys().removeAndDiscard(slot, newSource());
      assertEquals(Optional.of("abc"), found);
    }
  }
}
