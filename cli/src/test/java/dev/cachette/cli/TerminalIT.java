package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.fixtures.Prerequisites;
import java.io.IOException;
import java.io.Reader;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Types into a real terminal, which {@code script} provides. */
class TerminalIT extends InstalledCase {
  private final StringBuilder screen = new StringBuilder();
  private Process terminal;
  private Reader display;

  @BeforeEach
  void needScript() {
    Prerequisites.working("script from util-linux", "script", "-qec", "true", "/dev/null");
  }

  @AfterEach
  void closeTerminal() {
    if (terminal != null) {
      terminal.descendants().forEach(ProcessHandle::destroyForcibly);
      terminal.destroyForcibly();
    }
  }

  private void start(String commands) throws IOException {
    terminal =
        script(commands + "\nstty -a | grep -o ' -*echo '; echo end")
            .command("script", "-qec", "sh script", "/dev/null")
            .start();
    display = terminal.inputReader(UTF_8);
  }

  private void await(String text) throws IOException {
    for (int from = screen.length(); screen.indexOf(text, from) < 0; ) {
      int c = display.read();
      assertTrue(c >= 0, screen::toString);
      screen.append((char) c);
    }
  }

  private void answer(String prompt, String keys) throws IOException {
    await(prompt);
    terminal.getOutputStream().write(keys.getBytes(UTF_8));
    terminal.getOutputStream().flush();
  }

  private void endsWithEchoOnAndNothingShown() throws IOException {
    await(" echo \r\nend");
    assertFalse(screen.toString().contains("hunter"), screen::toString);
  }

  @Test
  void aPassphraseIsAskedForUnseenWhileInputAndOutputArePiped() throws IOException {
    start(
        "echo piped | cachette init | cat; echo piped | cachette set a | cat; CACHETTE_PASSPHRASE=hunter2é cachette get a");
    answer("New passphrase: ", "hunter2é\r");
    answer("again: ", "wrong\025hunter2☃\177é\r");
    answer("Passphrase: ", "hunter2é\r");
    await("piped\r\n");
    endsWithEchoOnAndNothingShown();
  }

  @Test
  void aLongValueIsKeptWholeAndAPasteOfSeveralLinesIsRefused() throws IOException {
    store(Map.of());
    start("c set a; c set a; c get a | wc -c; c clear");
    answer("Value of a: ", "hunter2".repeat(1000) + "\r");
    answer("Value of a: ", "hunter2\rhunter3\r");
    await("more than one line");
    await("7000");
    answer("[y/N] ", "n\r");
    await("Nothing was changed");
    endsWithEchoOnAndNothingShown();
  }

  @Test
  void anInterruptedPromptGivesTheTerminalBack() throws IOException {
    store(Map.of());
    start("trap : INT; c set a");
    answer("Value of a: ", "hunter2\003");
    endsWithEchoOnAndNothingShown();
  }
}
