package dev.cachette.sqlite;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.CachePolicy;
import dev.cachette.Change;
import dev.cachette.Vault;
import dev.cachette.backend.RecordId;
import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.error.WrongSecretException;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.testkit.FakeKeystore;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One file under several threads, connections and processes. */
class SharingTest extends VaultOnDisk {
  @Test
  void fourProcessesOf250Updates_countTo1000_inANamespaceAndInABucket() {
    try (ChildProcess a = app();
        ChildProcess b = app();
        ChildProcess c = app();
        ChildProcess d = app()) {
      List<ChildProcess> apps = List.of(a, b, c, d);
      for (String command : List.of("open", "count namespace", "count bucket", "close")) {
        apps.forEach(app -> app.tell(command));
        apps.forEach(app -> assertEquals("ok", app.line()));
      }
      apps.forEach(ChildProcess::finish);
    }

    try (Vault vault = open()) {
      assertEquals(Optional.of(1000), auth(vault).get(COUNT));
      assertEquals(Optional.of(1000), vault.bucket("auth").get(COUNT));
    }
  }

  @Test
  void slowCallback_holdsNoLock_andBothUpdatesApply() {
    CompletableFuture<Void> entered = new CompletableFuture<>();
    CompletableFuture<Void> overtaken = new CompletableFuture<>();
    try (Vault slow = open();
        Vault quick = open()) {
      CompletableFuture<?> update =
          CompletableFuture.runAsync(
              () ->
                  auth(slow)
                      .update(
                          COUNT,
                          n -> {
                            entered.complete(null);
                            overtaken.join();
                            return n.orElse(0) + 1;
                          }));
      entered.join();
      auth(quick).update(COUNT, n -> n.orElse(0) + 10);
      overtaken.complete(null);
      update.join();

      assertEquals(Optional.of(11), auth(quick).get(COUNT));
    }
  }

  /** Returns a thread that has met another connection's lock, and is waiting for it. */
  private static Thread waitingForTheLock(Runnable write) {
    Thread thread = new Thread(write);
    thread.start();
    while (Stream.of(thread.getStackTrace()).noneMatch(at -> at.getMethodName().equals("pause"))) {
      assertTrue(thread.isAlive(), "The write did not wait.");
      LockSupport.parkNanos(1_000_000);
    }
    return thread;
  }

  @Test
  void anotherWritersLock_delaysWritesUntilTheTimeout_andNeverReads() throws Exception {
    create();
    try (Vault vault = open();
        SqliteConnection other = new SqliteConnection(new DatabaseFile(file))) {
      other.run("BEGIN IMMEDIATE");
      OperationTimeoutException failure =
          assertThrows(
              OperationTimeoutException.class,
              () -> auth(vault).withTimeout(Duration.ofMillis(100)).set(TOKEN, "lost"));
      assertContains("Gave up after 100 ms", failure.getMessage());
      FutureTask<?> write = new FutureTask<>(() -> auth(vault).set(TOKEN, "def"), null);
      waitingForTheLock(write);
      assertEquals(Optional.of("abc"), auth(vault).get(TOKEN));

      other.run("COMMIT");
      write.get();
      assertEquals(Optional.of("def"), auth(vault).get(TOKEN));
    }
  }

  @Test
  void interruptWhileWaitingForALock_failsThatCallAlone_andKeepsTheFlag() throws Exception {
    create();
    try (Vault vault = open();
        SqliteConnection other = new SqliteConnection(new DatabaseFile(file))) {
      other.run("BEGIN IMMEDIATE");
      FutureTask<Boolean> flag =
          new FutureTask<>(
              () -> {
                assertThrows(
                    OperationInterruptedException.class, () -> auth(vault).set(TOKEN, "x"));
                return Thread.currentThread().isInterrupted();
              });
      waitingForTheLock(flag).interrupt();
      assertTrue(flag.get());

      other.run("COMMIT");
      assertEquals(Optional.of("abc"), auth(vault).get(TOKEN));
      auth(vault).set(TOKEN, "def");
    }
  }

  @Test
  void interruptBeforeTheDriverLoads_keepsTheFlag_andLaterCallsWork() {
    create();
    try (ChildProcess app = app()) {
      String outcome = ask(app, "open-interrupted");

      assertTrue(outcome.equals("ok") || outcome.startsWith("OperationInterrupted"), outcome);
      assertEquals("abc", ask(app, "get"));
      app.finish();
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Links need a privilege there.")
  void closingASecondOpenThroughASymlink_keepsTheFirstsLocks() throws IOException {
    Path link = Files.createSymbolicLink(scratch.resolve("link.db"), file);
    try (Vault vault = open();
        ChildProcess app = app()) {
      try (Vault second = Vault.openOrCreate(Sqlite.at(link), key)) {
        auth(second).set(TOKEN, "abc");
      }
      assertEquals("locked", ask(app, "look-for-locks"));
      assertEquals(Optional.of("abc"), auth(vault).get(TOKEN));

      auth(vault).set(TOKEN, "def");
      assertEquals("def", ask(app, "get"));
      app.finish();
    }
  }

  @Test
  void threeChangesByAnotherProcess_areThreeNotices() throws InterruptedException {
    BlockingQueue<Change<String>> notices = new LinkedBlockingQueue<>();
    try (Vault vault = open();
        ChildProcess app = app()) {
      auth(vault).watch(TOKEN, notices::add);

      for (String value : List.of("one", "two", "three")) {
        assertEquals("ok", ask(app, "set " + value));
        Change<String> notice = notices.poll(30, SECONDS);
        assertEquals(Optional.of(value), notice.newValue());
        assertFalse(notice.local());
      }
      app.finish();
    }
    assertEquals(List.of(), List.copyOf(notices));
  }

  @Test
  void backupRestoredIntoTheOpenFile_reachesWatchersAndCaches_evenAtTheSamePlaceInTheLog()
      throws Exception {
    create();
    Path backup = scratch.resolve("backup.db");
    sql("VACUUM INTO '" + backup + "'");
    try (Vault restored = Vault.open(Sqlite.at(backup), key)) {
      auth(restored).set(TOKEN, "from the backup");
    }
    BlockingQueue<Change<String>> notices = new LinkedBlockingQueue<>();
    try (Vault elsewhere = open()) {
      auth(elsewhere).set(TOKEN, "def");
    }
    try (Vault vault =
        Vault.builder(Sqlite.at(file)).cache(CachePolicy.ofBytes(1 << 20)).open(key)) {
      auth(vault).watch(TOKEN, notices::add);
      assertEquals(Optional.of("def"), auth(vault).get(TOKEN));
      sql("restore from '" + backup + "'");
      assertEquals(Optional.of("from the backup"), notices.poll(30, SECONDS).newValue());
      assertEquals(Optional.of("from the backup"), auth(vault).get(TOKEN));
    }
  }

  @Test
  void handleMadeAgainAfterAChangeElsewhere_showsTheCurrentValue() throws InterruptedException {
    create();
    BlockingQueue<Change<String>> notices = new LinkedBlockingQueue<>();
    try (Vault vault = open();
        Vault elsewhere = open()) {
      auth(vault).watch(TOKEN, change -> {}).close();
      auth(elsewhere).set(TOKEN, "def");
      auth(vault).watch(TOKEN, notices::add);
      assertEquals(Optional.of("def"), auth(vault).get(TOKEN));

      auth(elsewhere).set(TOKEN, "ghi");
      assertEquals(Optional.of("def"), notices.poll(30, SECONDS).oldValue());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DELETE FROM changes WHERE seq = (SELECT max(seq) FROM changes)",
        "INSERT INTO changes SELECT max(seq) + 2, zeroblob(32) FROM changes"
      })
  void changeLogThatRewindsOrSkips_stillTellsWatchers(String upset) throws Exception {
    create();
    BlockingQueue<Change<String>> notices = new LinkedBlockingQueue<>();
    try (Vault vault = open();
        SqliteConnection other = new SqliteConnection(new DatabaseFile(file))) {
      auth(vault).watch(TOKEN, notices::add);
      other.run("BEGIN IMMEDIATE", "DELETE FROM records WHERE id != zeroblob(32)", upset, "COMMIT");

      assertEquals(Optional.empty(), notices.poll(30, SECONDS).newValue());
    }
  }

  @Test
  void changeLog_staysShort() throws SQLException {
    create();
    try (SqliteConnection link = new SqliteConnection(new DatabaseFile(file))) {
      link.run("BEGIN IMMEDIATE");
      for (int i = 0; i < 5000; i++) {
        SqliteChangeLog.append(link, List.of(RecordId.FIRST));
      }
      link.run("COMMIT");
    }

    assertEquals("1", sql("SELECT count(*) BETWEEN 1024 AND 1024 + 128 FROM changes"));
  }

  @Test
  void mainReturning_endsTheJvm_evenWithTheVaultOpenAndWatched() {
    try (ChildProcess app = app()) {
      assertEquals("ok", ask(app, "watch"));
      assertEquals("ok", ask(app, "set abc"));
      app.finish();
    }

    try (Vault vault = open()) {
      assertEquals(Optional.of("abc"), auth(vault).get(TOKEN));
    }
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "It reads /proc.")
  void closeOrAFailedOpen_leavesNoThreadOrFileHandle() throws IOException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (Vault vault = open()) {
      auth(vault).watch(TOKEN, change -> {});
      auth(vault).set(TOKEN, "abc", Duration.ofHours(1));
      assertNotEquals(List.of(), threadsSince(before));
      assertNotEquals(List.of(), handles());
    }
    assertThrows(WrongSecretException.class, () -> Vault.open(Sqlite.at(file), new FakeKeystore()));

    assertEquals(List.of(), threadsSince(before));
    assertEquals(List.of(), handles());
  }

  private static List<Thread> threadsSince(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("cachette") && !before.contains(thread))
        .toList();
  }

  private List<String> handles() throws IOException {
    String ours = folder.toRealPath().toString();
    List<String> targets = new ArrayList<>();
    for (File descriptor : new File("/proc/self/fd").listFiles()) {
      targets.add(descriptor.getCanonicalPath());
    }
    return targets.stream().filter(target -> target.startsWith(ours)).toList();
  }
}
