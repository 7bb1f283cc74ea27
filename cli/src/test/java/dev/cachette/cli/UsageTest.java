package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest extends CommandCase {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "init",
        "set",
        "get",
        "list",
        "rm",
        "clear",
        "watch",
        "import",
        "export",
        "run",
        "slot",
        "slot list",
        "slot add",
        "slot remove",
        "passwd",
        "rotate",
        "verify",
        "copy",
        "info",
        "doctor",
        "completion"
      })
  void everyCommandHasHelpWithExamples(String command) {
    String help = bare((Object[]) (command + " --help").split(" ", -1)).ok();
    assertTrue(help.startsWith("Usage: cachette " + command + " "), help);
    assertTrue(help.matches("(?s).*\nExamples:\n.*cachette .*"), help);
    assertEquals(help, bare((Object[]) ("help " + command).split(" ", -1)).ok());
    assertTrue(bare("--help").ok().contains("\n  " + command.split(" ", -1)[0] + " "));
  }

  @Test
  void theVersionIsTheBuilds() {
    assertTrue(bare("--version").ok().matches("cachette \\d+\\.\\d+\\.\\d+\\S*\n"));
  }

  @Test
  void noCommandIsBadUsage() {
    assertEquals(2, bare().exit());
    run().fails(2, "A command is needed");
    run("slot").fails(2, "slot list");
    run("expot").fails(2, "no such command", "export");
  }

  @ParameterizedTest
  @CsvSource({
    "set a hunter2, never an argument",
    "set a -hunter2, never an argument",
    "get a hunter2, too many",
    "hunter2, no such command",
    "list --passphrase=hunter2, no option --passphrase here",
    "list -n --vault=redis://:hunter2@127.0.0.1:1, --namespace needs a value",
    "list -n hunter2 -n b, given twice",
    "list --vault=oracle://a:hunter2@127.0.0.1:1, SQLite",
    "list --vault=postgresql:/a:hunter2@127.0.0.1:1, postgresql://",
    "export --format hunter2, 'json, env, properties'",
    "slot add passphrase hunter2, takes a FILE",
    "get, NAME is missing",
    "run, COMMAND is missing"
  })
  void aMistakeIsExplainedWithoutQuotingArguments(String arguments, String words) {
    run((Object[]) arguments.split(" ", -1)).fails(2, words).hides("hunter2");
  }

  @Test
  void anArgumentIsAlwaysItself() throws IOException {
    for (String name :
        List.of(
            "list",
            "slot",
            "@" + file("arguments", "other"),
            "${sys:user.dir}",
            "\"quoted\"",
            "-dash",
            "--help")) {
      pipe("x", "-n", "get", "set", "--", name).ok();
      assertEquals(name + "\n", run("-n", "get", "list").ok());
      run("-n", "get", "rm", "--", name).ok();
    }
  }

  @Test
  void anArgumentThatJavaCouldNotDecodeIsRefused() {
    pipe("x", "set", "caf\ufffd").fails(2, "Argument 4", "UTF-8");
  }
}
