package dev.cachette.proofs;

import static dev.cachette.scenarios.BackendSteps.fails;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Item;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.backend.Batch;
import dev.cachette.backend.OutcomeUnknownException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.error.DamagedException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.FaultyBackend;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An expected id and a witness, against someone who can write to the backend. */
class WitnessTest {
  private static final Item<String> TOKEN = TextItems.item("token");

  @TempDir Path folder;
  private final Backend backend = Backend.memory();
  private final RecoveryKey key = RecoveryKey.generate();

  private Path file() {
    return folder.resolve("state/witness");
  }

  private VaultBuilder witnessed(Backend place) {
    return Vault.builder(place).witness(file());
  }

  private static byte[] header(Backend place) {
    return FaultyBackend.over(place).records().get(0).bytes();
  }

  private String field(String name) throws IOException {
    return Files.readAllLines(file()).stream()
        .filter(line -> line.startsWith(name + " "))
        .findAny()
        .orElseThrow()
        .substring(name.length() + 1);
  }

  @Test
  void anyVaultWhoseKeyIsInTheSameKeystoreOpensUnlessOneIsExpected() {
    FakeKeystore keystore = new FakeKeystore();
    Backend other = Backend.memory();
    Vault.create(other, keystore).close();
    UUID id;
    try (Vault vault = witnessed(backend).create(keystore)) {
      id = vault.id();
    }
    Vault.builder(backend).expectId(id).open(keystore).close();

    PlantedBackends.put(backend, RecordId.FIRST, header(other));
    try (Vault swapped = Vault.open(backend, keystore)) {
      assertNotEquals(id, swapped.id());
    }
    long calls = keystore.calls();
    fails(
        DamagedException.class,
        id + " is expected",
        () -> Vault.builder(backend).expectId(id).openOrCreate(keystore));
    fails(
        DamagedException.class,
        "where vault " + id,
        () -> witnessed(backend).openOrCreate(keystore));
    assertEquals(calls, keystore.calls());
  }

  @Test
  void emptyBackendIsDamageAndNothingIsCreated() {
    witnessed(backend).openOrCreate(key).close();
    Backend empty = Backend.memory();
    FakeKeystore keystore = new FakeKeystore();
    for (VaultBuilder builder :
        List.of(witnessed(empty), Vault.builder(empty).expectId(UUID.randomUUID()))) {
      fails(DamagedException.class, "no vault", () -> builder.open(keystore));
      fails(DamagedException.class, "no vault", () -> builder.openOrCreate(keystore));
      fails(DamagedException.class, "no vault", () -> builder.create(keystore));
    }
    assertEquals(List.of(), FaultyBackend.over(empty).records());
    assertEquals(0, keystore.calls());
  }

  @Test
  void oldHeaderDoesNotReviveARemovedSlot() throws IOException {
    RecoveryKey removed = RecoveryKey.generate();
    try (Vault vault = witnessed(backend).create(key, removed)) {
      byte[] old = header(backend);
      vault.keys().remove(vault.keys().slots().get(1).id());
      assertEquals(List.of("3", "2"), List.of(field("generation"), field("epoch")));
      PlantedBackends.put(backend, RecordId.FIRST, old);
    }
    Vault.open(backend, removed).close();
    String before = Files.readString(file());
    fails(
        DamagedException.class,
        "delete the witness file and repeat any slot removal",
        () -> witnessed(backend).open(key));
    assertEquals(before, Files.readString(file()));

    Files.delete(file());
    witnessed(backend).readOnly().open(key).close();
    assertEquals("1", field("generation"));
  }

  /** The removed holder goes on from the old header, to a higher generation than the true one. */
  @Test
  void forkedHeaderIsRefusedByAnOpenAndByAVaultThatHadNotSeenTheRemoval() {
    RecoveryKey removed = RecoveryKey.generate();
    Backend fork = Backend.memory();
    try (Vault vault = witnessed(backend).create(key, removed);
        Vault idle = witnessed(backend).readOnly().open(key);
        Vault unwitnessed = Vault.builder(backend).readOnly().open(key)) {
      vault.maintenance().copyTo(fork);
      vault.keys().remove(vault.keys().slots().get(1).id());
      try (Vault forger = Vault.open(fork, removed)) {
        forger.keys().rotate();
        forger.keys().rotate();
      }
      PlantedBackends.put(backend, RecordId.FIRST, header(fork));

      assertEquals(3, unwitnessed.keys().epoch());
      fails(DamagedException.class, "does not continue", () -> witnessed(backend).open(key));
      fails(DamagedException.class, "does not continue", idle.keys()::epoch);
    }
  }

  @Test
  void keyChangeIsNotBuiltOnAHeaderThatWasRolledBack() {
    try (Vault vault = witnessed(backend).create(key);
        Vault idle = witnessed(backend).readOnly().open(key);
        Backend.Session session = backend.connect(Duration.ofMinutes(1))) {
      StoredRecord old = session.read(RecordId.FIRST).orElseThrow();
      vault.keys().add(key);
      session.commit(new Batch(List.of(), List.of(old), List.of()), Duration.ofMinutes(1));
      fails(DamagedException.class, "older", idle.maintenance()::verify);
      try (Vault unaware = Vault.builder(backend).witness(folder.resolve("other")).open(key)) {
        assertDoesNotThrow(
            () -> Files.copy(file(), folder.resolve("other"), StandardCopyOption.REPLACE_EXISTING));
        fails(DamagedException.class, "older", unaware.keys()::rotate);
      }
      assertArrayEquals(old.bytes(), header(backend));
    }
  }

  @Test
  void witnessFollowsKeyChangesThatOthersMake() throws IOException {
    try (Vault vault = witnessed(backend).create(key);
        Vault other = Vault.open(backend, key)) {
      other.keys().rotate();
      vault.namespace("a").set(TOKEN, "value");
      assertEquals(
          List.of(vault.id().toString(), "3", "2"),
          List.of(field("vault"), field("generation"), field("epoch")));
    }
  }

  @Test
  void keyChangeBetweenTheReadsOfTheWitnessAndTheHeaderIsNoAlarm() throws IOException {
    FaultyBackend faults = FaultyBackend.over(backend);
    try (Vault other = witnessed(backend).create(key)) {
      faults.afterNext(FaultyBackend.Call.READ, other.keys()::rotate);
      witnessed(faults).open(key).close();
    }
    assertEquals("3", field("generation"));
  }

  @Test
  void processesShareOneWitness() throws IOException {
    String address = BackendKind.SQLITE.newAddress(folder);
    Path keyFile = folder.resolve("key");
    KeyFile.generate(keyFile);
    List<ChildProcess> children =
        IntStream.range(0, 3)
            .mapToObj(n -> ChildProcess.java(Rotator.class, address, keyFile, file()))
            .toList();
    try {
      children.forEach(ChildProcess::finish);
    } finally {
      children.forEach(ChildProcess::close);
    }
    assertEquals("" + Keyring.peek(header(Backend.at(address))).generation(), field("generation"));
    try (Stream<Path> files = Files.list(file().getParent())) {
      assertEquals(
          List.of("witness", "witness.lock"),
          files.map(path -> path.getFileName().toString()).sorted().toList());
    }
  }

  static final class Rotator {
    private Rotator() {}

    public static void main(String[] arguments) {
      for (int round = 0; round < 15; round++) {
        try (Vault vault =
            Vault.builder(Backend.at(arguments[0]))
                .witness(Path.of(arguments[2]))
                .openOrCreate(KeyFile.at(Path.of(arguments[1])))) {
          vault.keys().rotate();
        }
      }
    }
  }

  @Test
  void witnessThatCannotBeWrittenStopsAKeyChangeBeforeItIsMadeOrSaysThatItWas() throws IOException {
    FaultyBackend faults = FaultyBackend.over(backend);
    FakeKeystore keystore = new FakeKeystore();
    Path lock = folder.resolve("state/witness.lock");
    Runnable block =
        () ->
            assertDoesNotThrow(
                () -> {
                  Files.delete(lock);
                  Files.createDirectory(lock);
                });
    try (Vault vault = witnessed(faults).create(key)) {
      block.run();
      fails(BackendUnavailableException.class, "witness", () -> vault.keys().add(keystore));
      assertEquals(List.of(1, 0), List.of(vault.keys().slots().size(), keystore.entryCount()));
      witnessed(backend).open(key).close();

      Files.delete(lock);
      faults.afterNext(FaultyBackend.Call.COMMIT, block);
      fails(OutcomeUnknownException.class, "was stored", () -> vault.keys().add(keystore));
      Files.delete(lock);
    }
    witnessed(backend).open(keystore).close();
    assertEquals("2", field("generation"));
  }

  @Test
  void fileThatIsNoWitnessIsRefusedAndKept() throws IOException {
    Vault.create(backend, key).close();
    KeyFile.generate(file());
    String secret = Files.readString(file());
    DamagedException refusal =
        fails(DamagedException.class, "not a witness", () -> witnessed(backend).open(key));
    assertFalse(refusal.getMessage().contains(secret.strip()));
    assertEquals(secret, Files.readString(file()));

    Files.writeString(file(), "cachette-witness 2\nsomething else\n");
    fails(NewerFormatException.class, "version 2", () -> witnessed(backend).open(key));
  }

  @Test
  void emptyFileIsANewWitnessAndOneSavedByAnEditorStillHolds() throws IOException {
    Files.createFile(Files.createDirectory(file().getParent()).resolve("witness"));
    witnessed(backend).create(key).close();
    Files.writeString(
        file(), Files.readString(file()).replace("\n", " \r\n"), StandardCharsets.UTF_16);
    witnessed(backend).open(key).close();
    assertThrows(DamagedException.class, () -> witnessed(Backend.memory()).openOrCreate(key));
  }
}
