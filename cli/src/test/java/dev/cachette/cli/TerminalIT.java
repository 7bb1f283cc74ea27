package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.cachette.fixtures.PseudoTerminal;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Types into a real terminal, which {@code script} provides. */
class TerminalIT extends InstalledCase {
  private PseudoTerminal terminal;

  @AfterEach
  void closeTerminal() {
    if (terminal != null) {
      terminal.close();
    }
  }

  private void start(String commands) throws IOException {
    terminal =
        new PseudoTerminal(
            script(commands + "\nstty -a | grep -o ' -*echo '; echo end"), "sh script");
  }

  private void endsWithEchoOnAndNothingShown() throws IOException {
    terminal.await(" echo \r\nend");
    assertFalse(terminal.screen().contains("hunter"), terminal::screen);
  }

  @Test
  void aPassphraseIsAskedForUnseenWhileInputAndOutputArePiped() throws IOException {
    start(
        "echo piped | cachette init | cat; echo piped | cachette set a | cat; CACHETTE_PASSPHRASE=hunter2é cachette get a");
    terminal.answer("New passphrase: ", "hunter2é\r");
    terminal.answer("again: ", "wrong\025hunter2☃\177é\r");
    terminal.answer("Passphrase: ", "hunter2é\r");
    terminal.await("piped\r\n");
    endsWithEchoOnAndNothingShown();
  }

  @Test
  void aLongValueIsKeptWholeAndAPasteOfSeveralLinesIsRefused() throws IOException {
    store(Map.of());
    start("c set a; c set a; c get a | wc -c; c clear");
    terminal.answer("Value of a: ", "hunter2".repeat(1000) + "\r");
    terminal.answer("Value of a: ", "hunter2\rhunter3\r");
    terminal.await("more than one line");
    terminal.await("7000");
    terminal.answer("[y/N] ", "n\r");
    terminal.await("Nothing was changed");
    endsWithEchoOnAndNothingShown();
  }

  @Test
  void anInterruptedPromptGivesTheTerminalBack() throws IOException {
    store(Map.of());
    start("trap : INT; c set a");
    terminal.answer("Value of a: ", "hunter2\003");
    endsWithEchoOnAndNothingShown();
  }

  @Test
  void editorHasTheTerminalAndAMistakeCanBeCorrected() throws IOException {
    store(Map.of());
    variables.put("EDITOR", "printf 'line: '; head -n 1 >");
    start("c edit; c get A");
    terminal.answer("line: ", "mistake\r");
    terminal.answer("again? [y/N] ", "y\r");
    terminal.answer("line: ", "A=mended\r");
    terminal.await("Changed 1 item");
    terminal.await("mended");
    endsWithEchoOnAndNothingShown();
  }
}
