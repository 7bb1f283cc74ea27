package dev.cachette.proofs;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.cachette.Maintenance;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.crypto.primitive.Sha256;
import dev.cachette.internals.VaultInternals;
import dev.cachette.leader.Election;
import dev.cachette.leader.Task;
import dev.cachette.leader.TaskEvent;
import dev.cachette.leader.TaskHandler;
import dev.cachette.leader.Tasks;
import dev.cachette.lock.Locker;
import dev.cachette.record.ScopeLayout;
import dev.cachette.refresh.Loaded;
import dev.cachette.refresh.Loader;
import dev.cachette.refresh.RefreshFailedException;
import dev.cachette.refresh.Refresher;
import dev.cachette.testkit.ManualClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A frozen vault, as a process left it that died while refreshing, holding locks and leading. */
class FrozenLeasesTest {
  private static final Instant WRITTEN = Instant.parse("2100-01-01T00:00:00Z");
  private static final Duration HOUR = Duration.ofHours(1);
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(WRITTEN);
  private Vault vault;

  @BeforeEach
  void open() throws IOException {
    Path file = FrozenFiles.thaw("leases.db", folder);
    byte[] bytes = Files.readAllBytes(file);
    assertEquals(
        "0ca3729944badec6e7e5358740405476256e63358614dfbaf754bfb0cc88b4cf",
        HexFormat.of().formatHex(Sha256.of(bytes, bytes.length)),
        FrozenFiles.NEVER_REGENERATED);
    vault =
        Vault.builder(Backend.at(file.toString()))
            .clock(clock)
            .open(KeyFile.at(FrozenFiles.thaw("key-file.txt", folder)));
  }

  @AfterEach
  void close() {
    vault.close();
  }

  private List<Storage> storages() {
    return List.of(vault.namespace("main"), vault.bucket("main"));
  }

  /** Returns what a refresher serves whose loader tells which value it was given. */
  private static String refreshed(Storage storage, String name) {
    return load(storage, name, previous -> Loaded.of("after " + previous.orElse("nothing"), HOUR));
  }

  private static String load(Storage storage, String name, Loader<String> loader) {
    try (Refresher<String> refresher =
        Refresher.builder(storage.withTimeout(PATIENCE), TextItems.item(name), loader)
            .ahead(0)
            .backoff(HOUR, Duration.ofDays(1))
            .onFailure(failure -> {})
            .start()) {
      return refresher.get().orElseThrow();
    }
  }

  private void assertResting() {
    for (Storage storage : storages()) {
      assertThrows(RefreshFailedException.class, () -> refreshed(storage, "resting"));
    }
  }

  @Test
  void everyRecordIsSoundAndNoneShowsAsAnItem() {
    vault.maintenance().purge();
    Maintenance.Report report = vault.maintenance().verify();
    assertEquals(List.of(), report.damaged());
    // Four namespace items, two with leases; a bucket and its leases; three locks; three tasks.
    assertEquals(14, report.records());
    assertEquals(Set.of(), vault.namespaces());
    assertEquals(Set.of(), vault.buckets());
    storages().forEach(storage -> assertEquals(Map.of(), TextItems.in(storage)));
  }

  @ParameterizedTest
  @CsvSource({"23, after old kept for a day", "24, after nothing"})
  void expiredValuesReachTheLoaderForAsLongAsTheyAreKept(int hours, String limited) {
    clock.advance(Duration.ofHours(hours));
    vault.maintenance().purge();
    for (Storage storage : storages()) {
      assertEquals("after old kept", refreshed(storage, "kept"));
      assertEquals(limited, refreshed(storage, "kept for a day"));
    }
  }

  @Test
  void leasesOfADeadProcessAreTakenOver() {
    for (Storage storage : storages()) {
      assertEquals("after old abandoned", refreshed(storage, "abandoned"));
    }
    Locker.of(vault).acquire("abandoned", PATIENCE).orElseThrow().close();
    // The lock and the namespace's lease are gone. The bucket's leases still hold the resting one.
    assertEquals(12, vault.maintenance().countRecords());
  }

  @Test
  void restsLastTheirLengthAndTheirFailuresCount() {
    // Both were drawn between 48 and 49 minutes.
    clock.advance(Duration.ofMinutes(48));
    assertResting();
    clock.advance(Duration.ofMinutes(1));
    for (Storage storage : storages()) {
      IOException refusal = new IOException();
      Loader<String> failing =
          previous -> {
            throw refusal;
          };
      assertEquals(
          Optional.of(refusal),
          assertThrows(RefreshFailedException.class, () -> load(storage, "resting", failing))
              .loaderFailure());
    }
    // A first failure rests for an hour at most, and a second for 90 to 120 minutes.
    clock.advance(Duration.ofMinutes(89));
    assertResting();
    clock.advance(Duration.ofMinutes(31));
    storages().forEach(storage -> assertEquals("after old resting", refreshed(storage, "resting")));
  }

  @Test
  void locksOfAnHourStillExcludeARivalAndACandidate() {
    Locker locks = Locker.of(vault);
    assertEquals(Optional.empty(), locks.acquire("held", Duration.ZERO));
    CompletableFuture<Boolean> won = new CompletableFuture<>();
    Locker asking =
        (name, wait) -> {
          Optional<Locker.Held> held = locks.acquire(name, Duration.ZERO);
          won.complete(held.isPresent());
          return held;
        };
    try (Election election = Election.builder(vault, "jobs").locker(asking).join()) {
      assertFalse(won.orTimeout(1, TimeUnit.MINUTES).join());
      assertFalse(election.isLeader());
    }
  }

  @Test
  void nextLeaderRunsEveryTaskAndWritesBackWhatIsLeft() throws InterruptedException {
    assertEquals(Set.of("daily", "failed", "later"), Tasks.of(vault, "jobs").keys());
    clock.advance(HOUR);
    BlockingQueue<TaskEvent> events = new LinkedBlockingQueue<>();
    TaskHandler handler =
        (task, stopping) -> {
          if (task.key().equals("failed")) {
            throw new IOException();
          }
        };
    Set<String> runs = new HashSet<>();
    // Another lock, so as not to wait out the dead leader's hour.
    try (Election election =
        Election.builder(vault, "jobs")
            .locker((name, wait) -> Locker.of(vault, HOUR).acquire("another", wait))
            .handle("send", handler)
            .handle("tidy", handler)
            .onTask(events::add)
            .join()) {
      for (int i = 0; i < 3; i++) {
        TaskEvent event = requireNonNull(events.poll(1, TimeUnit.MINUTES));
        Task task = event.task();
        runs.add(event.kind() + " " + task.key() + ": " + task.name() + "(" + task.payload() + ")");
      }
      assertEquals(Set.of("daily", "failed"), election.tasks().keys());
    }
    assertEquals(
        Set.of(
            "DONE later: send(caf\u00e9 \ud83d\udd11)",
            "DONE daily: tidy()",
            "FAILED failed: send(again)"),
        runs);
    assertTask(
        "daily",
        "70cdfd9ca7c79b5f7129f5fa8c756f90",
        86_400_000,
        "0000000005265c00 00000000 000474696479 00000000");
    assertTask(
        "failed",
        "363852aca438a44703ec047ef30105bd",
        2000,
        "0000000000000000 00000002 000473656e64 00000005616761696e");
  }

  /** The rest is the interval, the failures, the name and the payload, as format.md has them. */
  private void assertTask(String key, String id, long dueInMillis, String rest) {
    HexFormat hex = HexFormat.of();
    assertEquals(
        id + hex.toHexDigits(clock.millis() + dueInMillis) + rest.replace(" ", ""),
        hex.formatHex(
            VaultInternals.context(vault)
                .scope(ScopeLayout.reserved("tasks", "jobs"))
                .read(key)
                .value()
                .bytes()));
  }
}
