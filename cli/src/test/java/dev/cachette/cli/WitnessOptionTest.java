package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.Vault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class WitnessOptionTest extends CommandCase {
  @Test
  void anotherVaultOrAnEmptyPlaceIsRefusedByIdAndByWitness() {
    Path witness = folder.resolve("witness");
    Path other = folder.resolve("other.db");
    Path none = folder.resolve("none.db");
    pipe("1", "set", "a", "--witness", witness).ok();
    pipe("2", "set", "a", "--vault", other).ok();
    UUID id;
    try (Vault opened = library()) {
      id = opened.id();
    }

    assertEquals("1", run("get", "a", "--expect-id", id, "--witness", witness).ok());
    run("get", "a", "--vault", other, "--expect-id", id).fails(5, id + " is expected");
    run("get", "a", "--vault", other, "--witness", witness).fails(5, "witness");
    pipe("3", "set", "a", "--vault", none, "--expect-id", id).fails(5, "Nothing was created");
    run("init", "--vault", none, "--witness", witness).fails(5, "no vault");
    assertFalse(Files.exists(none));
    run("list", "--expect-id", "abc").fails(2, "--expect-id");
  }

  @Test
  void aBackupFromBeforeASlotWasRemovedIsRefusedUntilTheWitnessIsDeleted() throws IOException {
    Path witness = folder.resolve("witness");
    Path backup = folder.resolve("backup.db");
    pipe("1", "set", "a").ok();
    run("slot", "add", "key-file", folder.resolve("guest.key")).ok();
    run("copy", backup).ok();
    String guest = run("slot", "list").ok().lines().toList().get(1).substring(0, 16);
    run("slot", "remove", guest, "--witness", witness).ok();

    run("get", "a", "--vault", backup, "--witness", witness)
        .fails(5, "delete the witness file", "slot removal");
    Files.delete(witness);
    assertEquals("1", run("get", "a", "--vault", backup, "--witness", witness).ok());
  }
}
