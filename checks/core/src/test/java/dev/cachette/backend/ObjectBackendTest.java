package dev.cachette.backend;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Item;
import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import dev.cachette.error.DamagedException;
import dev.cachette.error.LimitExceededException;
import dev.cachette.error.NewerFormatException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObjectBackendTest {
  private static final Item<Integer> COUNT = Item.of("count", Integer.class);
  private final RecoveryKey key = RecoveryKey.generate();
  @TempDir Path folder;

  /** A store of one's own, which can be made to lose an answer. */
  private static final class OwnStore implements ObjectStore {
    private Version stored;
    volatile boolean appliesLostWrite;
    volatile boolean throwsOnce;
    volatile boolean deniesOnce;
    volatile Runnable meanwhile = () -> {};

    @Override
    public synchronized Optional<Version> read(Version known, Duration timeout) {
      return Optional.ofNullable(stored);
    }

    @Override
    public synchronized boolean replace(String tag, byte[] bytes, Duration timeout)
        throws IOException {
      boolean fits = Objects.equals(tag, stored == null ? null : stored.tag());
      boolean throwing = throwsOnce;
      boolean denying = deniesOnce;
      throwsOnce = false;
      deniesOnce = false;
      if (fits && (appliesLostWrite || !(throwing || denying))) {
        stored = new Version(bytes, UUID.randomUUID().toString());
      }
      if (throwing || denying) {
        meanwhile.run();
      }
      if (throwing) {
        throw new IOException("hunter2");
      }
      return fits && !denying;
    }
  }

  private Storage open(Backend backend) {
    Vault vault = Vault.builder(backend).withoutSweeps().openOrCreate(key);
    vaults.add(vault);
    return vault.namespace("main");
  }

  private final List<Vault> vaults = new ArrayList<>();

  @AfterEach
  void close() {
    vaults.forEach(Vault::close);
  }

  private static int increment(Storage storage) {
    return storage.update(COUNT, count -> count.orElse(0) + 1);
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void lostAnswerIsSettledOnceEvenIfAnotherHasWrittenSince(boolean applied, boolean thrown) {
    OwnStore store = new OwnStore();
    Backend backend = Backend.inObject(store, Duration.ofDays(1));
    Storage mine = open(backend);
    Storage theirs = open(backend);
    store.meanwhile = () -> increment(theirs);
    store.appliesLostWrite = applied;
    store.throwsOnce = thrown;
    store.deniesOnce = !thrown;
    increment(mine);
    assertEquals(Optional.of(2), mine.get(COUNT));
  }

  @Test
  void writeThatMayYetArriveIsNotRepeated() {
    OwnStore store = new OwnStore();
    Storage storage = open(Backend.inObject(store, Duration.ofDays(1)));
    store.throwsOnce = true;
    assertFalse(
        assertThrows(OutcomeUnknownException.class, () -> increment(storage))
            .getMessage()
            .contains("hunter2"));
    assertEquals(Optional.empty(), storage.get(COUNT));
  }

  @Test
  void writePastTheLimitIsRefusedWhole() {
    Storage storage = open(Backend.inObject(new OwnStore(), Duration.ofDays(1)));
    byte[] large = new byte[14 << 20];
    assertThrows(
        LimitExceededException.class,
        () ->
            storage.transact(
                items ->
                    IntStream.range(0, 5)
                        .forEach(n -> items.set(Item.of("large" + n, byte[].class), large))));
    assertEquals(Set.of(), storage.names());
  }

  @Test
  void noDamageToAFilePassesForAbsenceOrAnotherValue() throws IOException {
    Path file = folder.resolve("a.vault");
    increment(open(Backend.file(file)));
    byte[] sound = Files.readAllBytes(file);
    for (int at = 1; at < sound.length; at += 3) {
      byte[] flipped = sound.clone();
      flipped[at] ^= 1;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(sound, at))) {
        Files.write(file, damaged);
        CachetteException failure =
            assertThrows(CachetteException.class, () -> open(Backend.file(file)).get(COUNT));
        assertTrue(
            failure instanceof DamagedException || failure instanceof NewerFormatException,
            failure::toString);
        assertArrayEquals(damaged, Files.readAllBytes(file));
      }
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "POSIX permissions and links")
  void fileIsOwnerOnlyStandsAloneAndIsWrittenThroughALink() throws IOException {
    Path file = folder.resolve("new/a b.vault");
    increment(open(Backend.at(file.toUri().toString())));
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);
    increment(open(Backend.at("file:" + link)));
    assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));
    assertEquals(
        Optional.of(2), open(Backend.file(Files.copy(file, folder.resolve("copy")))).get(COUNT));
    Files.delete(file);
    assertThrows(BackendUnavailableException.class, () -> open(Backend.file(link)));
  }

  @Test
  void resourceInAJarIsReadOnly() throws IOException {
    Path file = folder.resolve("a.vault");
    increment(open(Backend.file(file)));
    Path jar = folder.resolve("app.jar");
    try (FileSystem zip = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      Files.copy(file, zip.getPath("a.vault"));
    }
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
      Thread.currentThread().setContextClassLoader(loader);
      Storage shipped = open(Backend.at("classpath:/a.vault"));
      assertEquals(Optional.of(1), shipped.get(COUNT));
      assertThrows(ReadOnlyException.class, () -> increment(shipped));
      assertThrows(NoVaultException.class, () -> Vault.open(Backend.at("classpath:b.vault"), key));
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }
}
