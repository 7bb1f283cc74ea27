package dev.cachette.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CompletionTest extends CommandCase {
  /** Calls the registered function as Tab does. zsh matches the prefix itself, afterwards. */
  private static final String SCRIPT =
      """
      . ./completion
      registered=$(complete -p | sed -n 's/.*-F \\([^ ]*\\).* cachette\\( .*\\)\\{0,1\\}$/\\1/p')
      [ -z "$ZSH_VERSION" ] || emulate sh
      tab() {
        COMP_WORDS=(cachette "$@") COMP_CWORD=$# COMP_LINE="cachette $*"
        "$registered"
        for word in "${COMPREPLY[@]}"; do
          case $word in "${COMP_WORDS[COMP_CWORD]}"*) echo "$word" ;; esac
        done
      }
      tab rot
      tab slot rem
      tab import --dry
      """;

  @ParameterizedTest
  @ValueSource(strings = {"bash", "zsh"})
  void aShellCompletesCommandsAndOptions(String shell) throws IOException {
    Prerequisites.working(shell, shell, "-c", "true");
    Files.writeString(folder.resolve("completion"), bare("completion").ok());
    ProcessBuilder builder = new ProcessBuilder(shell, "-c", SCRIPT).directory(folder.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().put("HOME", folder.toString());
    try (ChildProcess child = ChildProcess.start(builder)) {
      assertEquals(List.of("rotate", "remove", "--dry-run"), child.finish(), child::errors);
    }
  }
}
