package dev.cachette.cli;

import dev.cachette.cli.shell.Terminal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Someone at a terminal, with their answers ready. */
final class ScriptedUser implements Terminal {
  final List<String> prompts = new ArrayList<>();
  private final Deque<String> answers;

  ScriptedUser(String... answers) {
    this.answers = new ArrayDeque<>(List.of(answers));
  }

  @Override
  public String ask(String prompt) {
    prompts.add(prompt);
    return answers.remove();
  }

  @Override
  public char[] askHidden(String prompt) {
    return ask("hidden " + prompt).toCharArray();
  }
}
