package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Kills the only process that has a local vault open, so that each reopening has to recover. */
class KillTest {
  @ParameterizedTest
  @EnumSource(names = {"SQLITE", "FILE"})
  @Timeout(value = 6, unit = TimeUnit.HOURS)
  void noAcknowledgedWriteIsLostAndNoneIsTorn(BackendKind kind, @TempDir Path folder) {
    int kills = Integer.getInteger("cachette.kills", 20);
    Random random = new Random(Long.getLong("cachette.seed", 1));
    Path keyFile = folder.resolve("key");
    KeyFile key = KeyFile.generate(keyFile);
    String address = "";
    List<Integer> stored = List.of();
    int writes = 0;
    int inRotation = 0;
    for (int kill = 0; kill < kills; kill++) {
      boolean firstRun = kill % 10 == 0;
      if (firstRun) {
        address = kind.newAddress(folder);
        stored = List.of(0, 0);
      }
      try (LedgerProcess writer = new LedgerProcess(address, keyFile, "writer", 4)) {
        writer.go();
        // A first run is killed at any time while it opens and makes the vault.
        writer.await(firstRun ? 1 : 3 + random.nextInt(40));
        LockSupport.parkNanos(random.nextInt(firstRun ? 900_000_000 : 20_000_000));
        writer.kill();
        try (Vault vault = Vault.openOrCreate(Backend.at(address), key)) {
          List<Integer> earlier = stored;
          stored = writer.check(vault, earlier);
          assertEquals(List.of(), vault.maintenance().verify().damaged());
          writes += stored.get(0) + stored.get(1) - earlier.get(0) - earlier.get(1);
          inRotation += vault.keys().rotationUnfinished() ? 1 : 0;
        }
      }
    }
    System.out.printf(
        "%d kills, %d with a rotation unfinished; %d writes kept%n", kills, inRotation, writes);
  }
}
