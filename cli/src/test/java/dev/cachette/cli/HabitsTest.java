package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.testkit.FakeKeystore;
import dev.cachette.testkit.support.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class HabitsTest extends CommandCase {
  @Test
  void emptyValueIsStoredWithAWarningOrRefused() {
    pipe("secret", "set", "T").ok();
    pipe("\n", "set", "T", "--require-value").fails(2, "empty");
    assertEquals("secret", run("get", "T").ok());
    pipe("", "set", "T").fails(0, "is now empty");
    assertEquals("", run("get", "T").ok());
    run("export", "-n", "mistyped").fails(0, "no item in namespace 'mistyped'");
  }

  @Test
  void variablesSaveOptionsAndGiveWayToThem() {
    variables.putAll(Map.of("CACHETTE_KEY_FILE", key.toString(), "CACHETTE_NAMESPACE", "-nq"));
    bare("generate", "A").fails(0, "unlocked by key-file");
    assertEquals("A\n", bare("list").ok());
    assertEquals("A\n", bare("list", "--namespace=-nq").ok());
    assertEquals("", bare("list", "-n", "default").ok());
    bare("list", "-n", "a", "-n", "b").fails(2, "twice");
    bare("export", "-o", key, "--overwrite").fails(2, "unlocks it");
    keystore = new FakeKeystore();
    bare("slot", "add", "keystore").ok();
    variables.putAll(Map.of("CACHETTE_KEY_FILE", "absent", "CACHETTE_KMS", "nonsense"));
    assertEquals("A\n", bare("list").ok());
    assertEquals("A\n", run("list").ok());
    keystore = null;
    bare("list").fails(4, "does not exist", "CACHETTE_KMS is passed over");
  }

  @Test
  void generatedSecretIsNeitherShownNorReplacedAndALongListHasNoValue() {
    assertEquals("", run("generate", "A").ok());
    String secret = run("get", "A").ok();
    assertTrue(secret.matches("[A-Za-z0-9]{43}"));
    run("generate", "A").fails(1, "--overwrite");
    run("generate", "PIN", "--length=8", "--characters=01", "--ttl=49h").ok();
    assertTrue(run("get", "PIN").ok().matches("[01]{8}"));
    assertTrue(
        run("list", "--long")
            .ok()
            .matches("text +43 +\\d+s old +- +A\ntext +8 +\\d+s old +2d left +PIN\n"));
    assertTrue(run("list", "-l", "--json").ok().contains("\"size\":8,\"written\""));
    run("generate", "A", "--overwrite").ok();
    assertNotEquals(secret, run("get", "A").ok());
  }

  private CommandResult edit(String script) throws IOException {
    variables.put("XDG_RUNTIME_DIR", Files.createDirectories(folder.resolve("memory")).toString());
    variables.put("EDITOR", "sh '" + file("editor", script) + "'");
    return run("edit");
  }

  private List<Path> leftovers() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("memory"))) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "The editor is a POSIX script.")
  void editCommitsOnlyTheDifferenceAndLeavesNoFile() throws IOException {
    pipe("A=1\nB=2\nC=3", "import", "-", "--format=env").ok();
    pipe("old", "set", "D", "--ttl=1h").ok();
    pipe(new byte[] {-1}, "set", "binary").ok();
    edit("[ \"$(ls -ld \"$1\" \"${1%/*}\" | cut -c5-10 | sort -u)\" = ------ ] && touch \"$1.swp\" && printf 'A=1\\nC=3\\nD=new\\nE=5' > \"$1\"")
        .fails(0, "Changed 3 items", "not shown");
    assertEquals(
        "A='1'\nC='3'\nD='new'\nE='5'\n", run("export", "--format=env", "--skip=binary").ok());
    assertTrue(run("list", "-l").ok().matches("(?s).*left +D\n.*binary\n"));
    edit("exit 1").fails(1, "editor failed");
    assertEquals(List.of(), leftovers());
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "The editor is a POSIX script.")
  void editsAreKeptIfTheyDoNotParseOrMeetAConflict() throws Exception {
    pipe("1", "set", "A").ok();
    edit("echo hunter2 >> \"$1\"").fails(2, "line 2", "Your edits are in").hides("hunter2");
    assertEquals("A='1'\nhunter2\n", Files.readString(leftovers().get(0)));
    Files.delete(leftovers().get(0));
    Future<CommandResult> slow =
        Await.inThread(
            () ->
                edit(
                    "echo 'A=2\nB=2' > \"$1\"; cd '"
                        + folder
                        + "'; touch open; until [ -e go ]; do sleep 0.05; done"));
    Await.until("it is open", () -> Files.exists(folder.resolve("open")));
    pipe("3", "set", "A").ok();
    file("go", "");
    Await.result(slow).fails(1, "'A' is not as it was", "Your edits are in");
    assertEquals("A='3'\n", run("export", "--format=env").ok());
    person = new ScriptedUser("y");
    edit("grep -q broken \"$1\" && echo A=4 > \"$1\" || echo broken > \"$1\"")
        .fails(0, "Changed 1 item");
    assertEquals(1, leftovers().size());
  }

  @Test
  void gitCredentialsAreKeptApartByHostPathAndUser() {
    String host = "protocol=https\nhost=example.com\n";
    assertEquals("", pipe(host, "git-credential", "get").ok());
    pipe(host + "username=ann\npassword=a=b\n\n", "git-credential", "store").ok();
    assertEquals("username=ann\npassword=a=b\n", pipe(host, "git-credential", "get").ok());
    for (String other :
        List.of(
            host + "username=an\n",
            host + "path=a\n",
            host.replace("https", "http"),
            host.replace(".com", ".co"),
            "protocol=https\n")) {
      assertEquals("", pipe(other, "git-credential", "get").ok());
    }
    pipe(host + "username=ann\npassword=older\n", "git-credential", "erase").ok();
    assertEquals("https://example.com/ ann\n", run("list", "-n", "git").ok());
    pipe(host, "git-credential", "erase").ok();
    assertEquals("", run("list", "-n", "git").ok());
    run("git-credential", "later").ok();
  }
}
