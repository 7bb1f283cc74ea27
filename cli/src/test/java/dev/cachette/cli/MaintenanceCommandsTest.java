package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MaintenanceCommandsTest extends CommandCase {
  @BeforeEach
  void storeAnItem() {
    pipe("1", "set", "A").ok();
  }

  @Test
  void oneDamagedRecordIsReportedAndTheRestIsGiven() throws SQLException {
    plantDamagedItem();
    assertEquals("A\n", run("list").fails(5, "1 damaged record", "cachette verify").out());
    assertEquals("A='1'\n", run("export", "--format", "env").fails(5, "1 damaged record").out());
    assertEquals("1", run("get", "A").ok());
    run("get", "doomed").fails(5, "damaged");
    run("run", "--", folder.resolve("never")).fails(5, "not run");
    run("rotate").fails(5);
  }

  @Test
  void verifyRemovesDamagedRecordsOnlyOnPurpose() throws SQLException {
    plantDamagedItem();
    assertTrue(
        run("verify")
            .fails(5, "--remove-damaged")
            .out()
            .matches("damaged \\S+\n2 records checked, 1 damaged\n"));
    person = new ScriptedUser("no", "yes");
    run("verify", "--remove-damaged").fails(1, "Nothing was changed");
    assertTrue(run("verify", "--remove-damaged").ok().startsWith("removed "));
    assertEquals("{\"records\":1,\"damaged\":[],\"removed\":[]}\n", run("verify", "--json").ok());
  }

  @Test
  void aFileThatIsNoVaultIsLeftAlone() throws IOException {
    Path other = file("other.db", "not a vault ".repeat(100));
    pipe("1", "set", "a", "--vault", other).fails(5);
    assertEquals("not a vault ".repeat(100), Files.readString(other));
    run("list", "--vault", folder).fails(6, "not a file");
  }

  @Test
  void aCopyOpensWithTheSameKeyAndNeverOverwrites() {
    Path copy = folder.resolve("backup/copy.db");
    run("copy", copy).fails(0, "Copied 1 record");
    pipe("2", "set", "A").ok();
    run("copy", copy).fails(1);
    assertEquals("1", run("get", "A", "--vault", copy).ok());
  }

  @Test
  void doctorSaysWhatToDoAboutEachFailure() {
    String report = run("doctor").ok();
    assertTrue(report.contains("warn  Keystore  There is no keystore here."), report);
    assertTrue(
        report.contains("unlocked by the key-file slot") && report.contains("slot add recovery"),
        report);
    assertTrue(bare("doctor").fails(4).out().contains("--key-file"));
    assertTrue(
        run("doctor", "--vault", folder.resolve("none.db"))
            .fails(3)
            .out()
            .contains("cachette init"));
  }
}
