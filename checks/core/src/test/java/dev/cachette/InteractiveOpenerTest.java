package dev.cachette;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.backend.Backend;
import dev.cachette.backend.NoVaultException;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.testkit.FakeKeystore;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class InteractiveOpenerTest {
  private static final Item<String> TOKEN = Item.of("token", String.class);
  private final Backend backend = Backend.memory();
  private final FakeKeystore keystore = new FakeKeystore();
  private final List<String> asked = new ArrayList<>();
  private final Deque<String> answers = new ArrayDeque<>();
  private boolean keeps = true;
  private String recovery;

  private final UnlockPrompts person =
      new UnlockPrompts() {
        @Override
        public char[] choosePassphrase(CachetteException reason) {
          return answer("choose", reason);
        }

        @Override
        public boolean keepRecoveryKey(char[] key) {
          asked.add("keep");
          recovery = new String(key);
          return keeps;
        }

        @Override
        public char[] askSecret(CachetteException reason) {
          return answer("secret", reason);
        }
      };

  private char[] answer(String question, CachetteException reason) {
    asked.add(question + " " + reason.getClass().getSimpleName().replace("Exception", ""));
    return answers.isEmpty() ? null : answers.remove().toCharArray();
  }

  private Vault open(String... typed) {
    asked.clear();
    answers.addAll(List.of(typed));
    return Vault.builder(backend).openInteractively(keystore, person);
  }

  /** Starts the app, which signs in, and returns the kinds of its slots. */
  private List<String> run(String... typed) {
    try (Vault vault = open(typed)) {
      vault.namespace("auth").set(TOKEN, "abc");
      return vault.keys().slots().stream().map(Slot::kind).toList();
    }
  }

  @Test
  void firstRunOffersARecoveryKeyAndLaterRunsAskNothing() {
    assertEquals(List.of("fake-keystore", "recovery"), run());
    assertEquals(List.of("keep"), asked);
    run();
    assertEquals(List.of(), asked);
  }

  @Test
  void recoveryKeyThatWasNotKeptHasNoSlotAndIsOfferedOnlyWhileTheVaultIsEmpty() {
    keeps = false;
    open().close();
    assertEquals(List.of("fake-keystore"), run());
    assertEquals(List.of("keep"), asked);
    run();
    assertEquals(List.of(), asked);
  }

  @Test
  void withoutAKeystoreNothingIsMadeUnlessAPassphraseIsChosen() {
    keystore.goDown();
    assertThrows(KeystoreUnavailableException.class, this::open);
    assertThrows(NoVaultException.class, () -> Vault.open(backend, keystore));
    assertEquals(List.of("passphrase", "recovery"), run("horse"));
    assertEquals(List.of("choose KeystoreUnavailable", "keep"), asked);
    keystore.heal();
    assertEquals(List.of("passphrase", "recovery"), run("mule", "", "horse"));
    assertEquals(List.of("secret WrongSecret", "secret WrongSecret", "secret InvalidValue"), asked);
  }

  @Test
  void missingKeyIsRecoveredFromAndEnrolledAgain() {
    run();
    keystore.loseEntries();
    assertThrows(KeyMissingException.class, this::open);
    assertEquals(0, keystore.entryCount());
    assertEquals(
        List.of("fake-keystore", "recovery", "fake-keystore"),
        run(recovery.substring(1), recovery));
    assertEquals(List.of("secret KeyMissing", "secret InvalidValue"), asked);
    run();
    assertEquals(List.of(), asked);
  }

  @Test
  void lockedKeystoreGetsNoNewSlot() {
    run();
    keystore.refuseNext();
    assertEquals(List.of("fake-keystore", "recovery"), run(recovery));
    assertEquals(List.of("secret KeystoreUnavailable"), asked);
  }

  @Test
  void forgottenPassphraseIsFollowedByANewOne() {
    keystore.goDown();
    run("horse");
    run(recovery, "mule");
    assertEquals(List.of("secret WrongSecret", "choose KeystoreUnavailable"), asked);
    run("mule");
    assertEquals(1, asked.size());
  }
}
