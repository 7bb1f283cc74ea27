package dev.cachette.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Expiry;
import dev.cachette.Snapshot;
import dev.cachette.Vault;
import dev.cachette.VaultBuilder;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.crypto.envelope.Envelope;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.FaultyBackend;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Scanner;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Two rotations at once under four writing processes, killed and resumed. */
class RotationRaceTest {
  private static final Map<String, String> RESTING = TextItems.numbered(1100);
  private static final Instant EXPIRY = Instant.parse("2100-01-01T00:00:00Z");

  /** Rotates when told to, and stalls for good at its last page. */
  static final class Rotator {
    public static void main(String[] args) {
      Scanner orders = new Scanner(System.in, UTF_8);
      try (Vault vault = builder(args[0]).open(KeyFile.at(Path.of(args[1])))) {
        System.out.println("open");
        orders.nextLine();
        vault
            .keys()
            .withProgress(
                done -> {
                  System.out.println("page");
                  if (done >= RESTING.size()) {
                    orders.nextLine();
                  }
                })
            .rotate();
      }
    }

    private Rotator() {}
  }

  @TempDir Path folder;
  private final List<AutoCloseable> running = new ArrayList<>();

  @AfterEach
  void killWhatIsLeft() throws Exception {
    for (AutoCloseable process : running) {
      process.close();
    }
  }

  /** Each takes six JVMs, so the servers are left to a longer run. */
  static List<BackendKind> engines() {
    return Boolean.getBoolean("cachette.servers")
        ? List.of(BackendKind.values())
        : List.of(BackendKind.SQLITE);
  }

  @ParameterizedTest
  @MethodSource("engines")
  void nothingIsLost(BackendKind engine) {
    String address = engine.newAddress(folder);
    Path keyFile = folder.resolve("key");
    KeyFile key = KeyFile.generate(keyFile);
    try (Vault vault = builder(address).create(key)) {
      vault
          .namespace("resting")
          .transact(
              items ->
                  RESTING.forEach(
                      (name, text) -> items.set(TextItems.item(name), text, Expiry.at(EXPIRY))));
      List<LedgerProcess> writers =
          IntStream.range(0, 4)
              .mapToObj(i -> started(new LedgerProcess(address, keyFile, "writer " + i, 0)))
              .toList();
      List<ChildProcess> rotators = rotators(address, keyFile);
      writers.forEach(writer -> writer.await(2));
      rotators.forEach(ChildProcess::line);
      writers.forEach(LedgerProcess::go);
      writers.forEach(writer -> writer.await(2));

      // They die at work, or else waiting at their last page, so the pass is sure to be unfinished.
      rotators.forEach(rotator -> rotator.tell(""));
      rotators.forEach(ChildProcess::line);
      rotators.forEach(ChildProcess::kill);
      assertTrue(vault.keys().rotationUnfinished());

      // Two more at once: each finishes that pass or starts the next, and then rotates again.
      try (Vault rival = builder(address).open(key)) {
        CompletableFuture<Void> rivalling =
            CompletableFuture.runAsync(() -> rotateTwice(rival), task -> new Thread(task).start());
        rotateTwice(vault);
        rivalling.join();
      }
      writers.forEach(LedgerProcess::kill);
      assertFalse(vault.keys().rotationUnfinished());
      try (Vault reopened = Vault.open(Backend.at(address), key)) {
        writers.forEach(writer -> writer.check(reopened, List.of(0, 0)));
        assertAllRestsUnderTheLastEpoch(reopened);
      }
    }
  }

  /** Busy writers soon read a re-sealed record, so the race above seldom tries this. */
  @Test
  void writerThatSleptThroughARotationDoesNotUseTheDroppedKey() {
    RecoveryKey key = RecoveryKey.generate();
    try (Vault sleeper = Vault.create(Backend.memory(), key);
        Vault rotating = Vault.open(sleeper.backend(), key)) {
      rotating.keys().rotate();
      TextItems.put(sleeper.namespace("main"), TextItems.numbered(1));
      assertEquals(TextItems.numbered(1), TextItems.in(rotating.namespace("main")));
    }
  }

  private static VaultBuilder builder(String address) {
    return Vault.builder(Backend.at(address)).timeout(Duration.ofMinutes(2));
  }

  private static void rotateTwice(Vault vault) {
    vault.keys().rotate();
    vault.keys().rotate();
  }

  private static void assertAllRestsUnderTheLastEpoch(Vault vault) {
    assertEquals(RESTING, TextItems.in(vault.namespace("resting")));
    Snapshot resting = vault.namespace("resting").getAll();
    RESTING
        .keySet()
        .forEach(name -> assertEquals(Optional.of(EXPIRY), resting.expiry(TextItems.item(name))));
    assertEquals(List.of(), vault.maintenance().verify().damaged());
    assertTrue(vault.keys().epoch() >= 3);
    assertEquals(
        Set.of(vault.keys().epoch()),
        FaultyBackend.over(vault.backend()).records().stream()
            .skip(1)
            .map(record -> Envelope.epoch(record.bytes()))
            .collect(Collectors.toSet()));
  }

  private List<ChildProcess> rotators(String address, Path keyFile) {
    return Stream.generate(
            () -> started(LedgerProcess.start(folder, Rotator.class, address, keyFile)))
        .limit(2)
        .toList();
  }

  private <T extends AutoCloseable> T started(T process) {
    running.add(process);
    return process;
  }
}
