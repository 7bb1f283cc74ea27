package dev.cachette.keystore.linux;

import static dev.cachette.keystore.linux.ScriptedService.ROOT;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.crypto.KeySource.Binding;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.keystore.linux.ScriptedService.Fault;
import dev.cachette.keystore.linux.ScriptedService.Person;
import dev.cachette.keystore.linux.ScriptedService.ServiceItem;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretServiceFaultTest extends OnAScriptedService {
  private static final byte[] NO_HINT = {};

  private final Binding slot = new Binding(UUID.randomUUID(), "0123456789abcdef");

  private byte[] enrol() {
    return keystore.enrol(slot).secret();
  }

  private byte[] recover() {
    return keystore.recover(slot, NO_HINT);
  }

  private byte[] enrolAndLock() {
    byte[] secret = enrol();
    service.collections.put(ROOT + "main", true);
    return secret;
  }

  private static void assertUnavailable(String words, Executable call) {
    String message = assertThrows(KeystoreUnavailableException.class, call).getMessage();
    assertTrue(message.contains(words), message);
    assertFalse(message.contains("quoted input"), message);
  }

  private List<String> collectionsInUse() {
    return service.entries.values().stream().map(ServiceItem::collection).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenSession", "SearchItems", "Unlock", "Prompt", "GetSecret"})
  void oneRefusal_isUnavailable_andTheNextReadWorks(String method) {
    byte[] secret = enrolAndLock();
    service.once(method, Fault.REFUSE);

    assertUnavailable("refused " + method, this::recover);
    assertArrayEquals(secret, recover());
    assertEquals(TransportCipher.ALGORITHM, service.algorithmInUse);
  }

  @ParameterizedTest
  @ValueSource(strings = {"OpenSession", "SearchItems", "ReadAlias", "Get"})
  void faultWhileLookingForAnAbsentKey_isNotMissing(String method) {
    service.once(method, Fault.REFUSE);
    assertUnavailable("refused", this::recover);
    service.once(method, Fault.NONSENSE);
    assertUnavailable("malformed", this::recover);

    assertThrows(KeyMissingException.class, this::recover);
  }

  @Test
  void serviceThatNeverAnswers_timesOut_andARetryWorks() {
    byte[] secret = enrol();
    service.once("GetSecret", Fault.SILENCE);
    service.calls.clear();

    // On a loaded machine an earlier call may be the one to time out.
    while (!service.calls.contains("GetSecret")) {
      assertUnavailable(
          "no answer in 0.3 s", () -> keystore.withTimeout(SHORT).recover(slot, NO_HINT));
    }
    assertArrayEquals(secret, recover());
  }

  @Test
  void serviceThatExitsMidCall_isUnavailable_andItsSuccessorIsUsed() throws Exception {
    service.once("SearchItems", Fault.EXIT);
    assertUnavailable("NoReply", this::recover);
    assertUnavailable("No Secret Service is running", keystore::check);

    service = new ScriptedService(bus);
    assertArrayEquals(enrol(), recover());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void lockedKeyring_opensOnceThePersonAccepts(boolean hidesEntries) {
    byte[] secret = enrolAndLock();
    service.hidesLockedEntries = hidesEntries;

    service.person = Person.DISMISSES;
    assertUnavailable("dismissed", this::recover);
    service.person = Person.ACCEPTS;
    assertArrayEquals(secret, recover());
  }

  @Test
  void unansweredPrompt_timesOutAndIsTakenDown_andARetryWorks() throws InterruptedException {
    byte[] secret = enrolAndLock();
    service.person = Person.IS_AWAY;

    assertUnavailable(
        "prompt gave no answer", () -> keystore.withPromptTimeout(SHORT).recover(slot, NO_HINT));
    assertTrue(service.dismissed.await(1, TimeUnit.MINUTES));
    service.person = Person.ACCEPTS;
    assertArrayEquals(secret, recover());
  }

  @Test
  void promptThatVanishesWithItsService_failsWithoutWaitingForTheTimeout() {
    enrolAndLock();
    service.person = Person.KILLS_THE_SERVICE;

    assertUnavailable(
        "stopped while",
        () -> keystore.withPromptTimeout(Duration.ofDays(1)).recover(slot, NO_HINT));
  }

  @Test
  void interruptAtAPrompt_endsTheCallAndKeepsTheFlag() throws Exception {
    enrolAndLock();
    service.person = Person.IS_AWAY;
    FutureTask<Boolean> flag =
        new FutureTask<>(
            () -> {
              assertThrows(OperationInterruptedException.class, this::recover);
              return Thread.currentThread().isInterrupted();
            });
    Thread thread = new Thread(flag);
    thread.start();
    assertTrue(service.prompted.await(1, TimeUnit.MINUTES));
    thread.interrupt();

    assertTrue(flag.get());
    assertTrue(service.dismissed.await(1, TimeUnit.MINUTES));
  }

  @Test
  void anotherLockedKeyring_isNotPromptedFor_andRulesOutMissing() {
    service.collections.put(ROOT + "work", true);

    assertUnavailable("work is locked", this::recover);
    assertUnavailable("work is locked", () -> keystore.discard(slot, NO_HINT));
    assertArrayEquals(enrol(), recover());
    assertFalse(service.calls.contains("Unlock"));
  }

  @Test
  void serviceWithNoKeyringOpen_isNotMissing() {
    service.collections.clear();

    assertUnavailable("no keyring open", this::recover);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/", ROOT + "deleted", ROOT + "session"})
  void unusableDefaultCollection_givesWayToOneThatLasts(String alias) {
    service.collections.clear();
    service.collections.putAll(Map.of(ROOT + "session", false, ROOT + "work", true));
    service.aliases.put("default", alias);

    assertArrayEquals(enrol(), recover());
    assertEquals(List.of(ROOT + "work"), collectionsInUse());
  }

  @Test
  void noLastingCollection_makesADefaultOne() {
    service.aliases.clear();
    service.collections.clear();
    service.collections.put(ROOT + "session", false);

    assertArrayEquals(enrol(), recover());
    assertEquals(List.of(service.aliases.get("default")), collectionsInUse());
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", TransportCipher.ALGORITHM})
  void serviceWithOneTransport_works(String algorithm) {
    service.algorithms = Set.of(algorithm);

    assertArrayEquals(enrol(), recover());
  }

  @Test
  void changesThatNeedConfirming_applyOnlyIfConfirmed() {
    service.confirmsChanges = true;
    service.person = Person.DISMISSES;
    assertUnavailable("dismissed", this::enrol);
    service.person = Person.ACCEPTS;
    assertArrayEquals(enrol(), recover());

    service.person = Person.DISMISSES;
    assertUnavailable("dismissed", () -> keystore.discard(slot, NO_HINT));
    service.person = Person.ACCEPTS;
    keystore.discard(slot, NO_HINT);
    assertEquals(0, service.entryCount());
  }

  @Test
  void editedEntry_isNamedAsSuch() {
    enrol();
    service.entries.values().forEach(entry -> entry.text()[0] = 'x');

    assertUnavailable("edited", this::recover);
  }

  @Test
  void check_neitherPromptsNorWrites() {
    service.collections.put(ROOT + "main", true);
    assertEquals("locked, so it will prompt; encrypted transport", keystore.check());
    service.collections.clear();
    assertTrue(keystore.check().startsWith("no keyring yet"));

    assertEquals(Set.of("OpenSession", "ReadAlias", "Get"), Set.copyOf(service.calls));
  }
}
