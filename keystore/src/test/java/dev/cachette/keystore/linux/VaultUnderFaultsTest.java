package dev.cachette.keystore.linux;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.KeySource;
import dev.cachette.crypto.Passphrase;
import dev.cachette.error.CachetteException;
import dev.cachette.error.KeyMissingException;
import dev.cachette.error.KeystoreUnavailableException;
import dev.cachette.keystore.Keystores;
import dev.cachette.keystore.OsKeystore;
import dev.cachette.keystore.linux.ScriptedService.Fault;
import dev.cachette.keystore.linux.ScriptedService.Person;
import dev.cachette.testkit.FaultyBackend;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a keystore's bad day does to a vault: a typed error, and no change. */
class VaultUnderFaultsTest extends OnAScriptedService {
  private static final Item<String> TOKEN = Item.of("token", String.class);

  private final FaultyBackend backend = FaultyBackend.over(Backend.memory());
  private final Passphrase passphrase = Passphrase.of("correct horse".toCharArray());

  private void create(KeySource source, KeySource... more) {
    try (Vault vault = Vault.create(backend, source, more)) {
      vault.namespace("auth").set(TOKEN, "abc");
    }
  }

  private void assertOpens(KeySource source, KeySource... more) {
    try (Vault vault = Vault.open(backend, source, more)) {
      assertEquals(Optional.of("abc"), vault.namespace("auth").get(TOKEN));
    }
  }

  private String assertHarmless(Class<? extends CachetteException> failure, Executable call) {
    List<UUID> versions = versions();
    int entries = service.entryCount();
    String message = assertThrows(failure, call).getMessage();
    assertEquals(versions, versions());
    assertEquals(entries, service.entryCount());
    return message;
  }

  private String assertUnavailable(OsKeystore source) {
    return assertHarmless(
        KeystoreUnavailableException.class, () -> Vault.openOrCreate(backend, source));
  }

  private List<UUID> versions() {
    return backend.records().stream().map(StoredRecord::version).toList();
  }

  @Test
  void oneRefusedRead_isUnavailable_andTheNextOpenWorks() {
    create(keystore);
    service.once("GetSecret", Fault.REFUSE);

    assertUnavailable(keystore);
    assertOpens(keystore);
  }

  @Test
  void refusedReadBack_leavesNeitherVaultNorEntry() {
    service.once("GetSecret", Fault.REFUSE);

    assertUnavailable(keystore);
    create(keystore);
    assertOpens(keystore);
  }

  @Test
  void machineThatLacksTheKey_isKeyMissing_andAnotherSlotOpens() {
    create(keystore, passphrase);
    service.entries.clear();

    assertHarmless(KeyMissingException.class, () -> Vault.openOrCreate(backend, keystore));
    assertOpens(keystore, passphrase);
    assertEquals(0, service.entryCount());
  }

  @Test
  void silentKeystore_timesOut_andARetryWorks() {
    create(keystore);
    service.once("OpenSession", Fault.SILENCE);
    service.calls.clear();

    // On a loaded machine the connection may be the one to time out.
    while (service.calls.isEmpty()) {
      assertTrue(assertUnavailable(keystore.withTimeout(SHORT)).contains("no answer"));
    }
    assertOpens(keystore);
  }

  @ParameterizedTest
  @EnumSource(names = {"DISMISSES", "IS_AWAY"})
  void promptThatIsNotAccepted_isUnavailable_andARetryWorks(Person person) {
    create(keystore);
    service.collections.replaceAll((path, locked) -> true);
    service.person = person;

    assertUnavailable(keystore.withPromptTimeout(SHORT));
    service.person = Person.ACCEPTS;
    assertOpens(keystore);
  }

  @ParameterizedTest
  @EnumSource(names = {"DISMISSES", "IS_AWAY"})
  void promptThatIsNotAccepted_comesOnceForThreeSlots(Person person) {
    create(keystore, keystore, keystore);
    service.collections.replaceAll((path, locked) -> true);
    service.person = person;
    assertUnavailable(keystore.withPromptTimeout(Duration.ofSeconds(2)));
    assertEquals(1, Collections.frequency(service.calls, "Unlock"));
  }

  @Test
  void promptThatVanishes_isUnavailable_andTheRestartedServiceWorks() throws Exception {
    create(keystore);
    service.collections.replaceAll((path, locked) -> true);
    service.person = Person.KILLS_THE_SERVICE;
    assertUnavailable(keystore);

    ScriptedService killed = service;
    service = new ScriptedService(bus);
    service.entries.putAll(killed.entries);
    assertOpens(keystore);
  }

  @Test
  void absentKeystore_namesTheAlternatives_andMakesNoVault() {
    String message = assertUnavailable(Keystores.withoutABus());

    assertTrue(message.contains("SSH") && message.contains("a passphrase, a key file"), message);
  }

  @Test
  void passphraseUser_neverContactsTheKeystore() {
    create(keystore, passphrase);
    service.calls.clear();

    assertOpens(passphrase, keystore);
    try (Vault vault = Vault.open(backend, passphrase)) {
      vault.keys().rotate();
    }
    assertEquals(List.of(), service.calls);
    assertOpens(keystore);
  }

  @Test
  void forgottenWrite_failsTheEnrolment_andLeavesTheOtherSlots() {
    create(keystore, passphrase);
    service.forgetsWrites = true;

    try (Vault vault = Vault.open(backend, passphrase)) {
      String message =
          assertHarmless(KeystoreUnavailableException.class, () -> vault.keys().add(keystore));
      assertTrue(message.contains("did not keep it"), message);
    }
    assertOpens(keystore);
    assertOpens(passphrase);
  }

  @Test
  void noDefaultCollectionAndNoPlainTransport_stillWork() {
    service.aliases.clear();
    service.algorithms = Set.of(TransportCipher.ALGORITHM);

    create(keystore);
    assertOpens(keystore);
  }

  @Test
  void removedSlot_losesItsEntryOnlyOnRequest() {
    create(passphrase);
    try (Vault vault = Vault.open(backend, passphrase)) {
      vault.keys().remove(vault.keys().add(keystore).id());
      assertEquals(1, service.entryCount());
      vault.keys().removeAndDiscard(vault.keys().add(keystore).id(), keystore);
      assertEquals(1, service.entryCount());
    }
  }
}
