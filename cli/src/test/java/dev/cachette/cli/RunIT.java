package dev.cachette.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each case runs twice: by exec, and as a child, which is the way where JNA cannot load. */
class RunIT extends InstalledCase {
  private static final String NO_JNA = "-Djna.nounpack=true -Djna.nosys=true";

  @ParameterizedTest
  @ValueSource(strings = {"", NO_JNA})
  void passesOnStreamsArgumentsVariablesAndTheExitCode(String javaOptions) throws Exception {
    store(Map.of("A", "é\n"));
    variables.put("CACHETTE_JAVA_OPTS", javaOptions);
    CommandResult result =
        sh(
            """
            export A=old LC_ALL=POSIX LATIN="$(printf '\\351')"
            echo input | c run sh -c 'cat; printf "%s|" "$A" "$@" $LC_ALL "${CACHETTE_VAULT-none}"
              [ "$LATIN" = "$(printf "\\351")" ] && echo exact >&2; exit 42' - --help '' ☃ -- @key
            """);
    assertEquals("input\né\n|--help||☃|--|@key|POSIX|none|", result.out());
    assertEquals("exact\n", result.err());
    assertEquals(42, result.exit());
    sh("c run -- ./absent").fails(127, "'./absent' cannot be run");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", NO_JNA})
  void passesOnTermination(String javaOptions) throws Exception {
    store(Map.of("A", "1"));
    variables.put("CACHETTE_JAVA_OPTS", javaOptions);
    Process process =
        script(
                "exec cachette --key-file key run -- sh -c 'trap \"exit 7\" TERM; echo ready; while :; do sleep 0.1; done'")
            .start();
    try {
      assertEquals("ready", process.inputReader(UTF_8).readLine());
      process.toHandle().destroy();
      assertEquals(7, process.waitFor());
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }

  @Test
  void theProgramTakesThePlaceOfTheCommand() throws Exception {
    store(Map.of("A", "1"));
    assertEquals(
        "same\nextra\n",
        sh("echo extra > file; exec cachette --key-file key run -- sh -c '[ $$ = $0 ] && echo same; cat <&5' $$ 5<file")
            .ok());
  }

  @Test
  void laterNamespaceWinsAndAnIgnoredSigpipeStaysIgnored() throws Exception {
    store(Map.of("A", "1", "B", "1"));
    assertEquals(
        "1 2\nalive\n141\n",
        sh("""
    echo 2 | c set B -n prod
    c run -n default -n prod -- sh -c 'echo $A $B'
    (trap '' PIPE; c run -- sh -c 'kill -s PIPE $$; echo alive')
    env --default-signal=PIPE cachette --key-file key run -- sh -c 'kill -s PIPE $$; echo alive' || echo $?
    """)
            .ok());
  }
}
