package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Storage;
import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import dev.cachette.fixtures.Prerequisites;
import dev.cachette.fixtures.PrivateMount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A local vault runs out of room in a child process, for real. */
class FullDiskTest {
  private static final String VALUE = "x".repeat(20_000);

  @TempDir Path folder;

  /** Writes until it is refused, and prints how many writes returned. */
  static final class Filler {
    public static void main(String[] args) throws IOException {
      Path ballast = Path.of("ballast");
      Backend backend = Backend.at(args[1] + "vault.db");
      KeyFile key = KeyFile.at(Path.of(args[0]));
      int written = 0;
      try (Vault vault = Vault.create(backend, key)) {
        Storage storage = vault.namespace("main");
        BackendUnavailableException refusal = null;
        while (refusal == null) {
          try {
            storage.set(TextItems.item("item " + written), VALUE);
            written++;
            assertTrue(written < 2000, "The disk never filled");
          } catch (BackendUnavailableException e) {
            refusal = e;
          }
        }
        System.out.println(refusal.getMessage());
        assertEquals(expected(written), TextItems.in(storage));
        assertThrows(
            BackendUnavailableException.class,
            () -> TextItems.put(storage, Map.of("item 0", "changed", "large", VALUE.repeat(400))));
        try {
          vault.keys().rotate();
        } catch (BackendUnavailableException e) {
          System.out.println("The rotation was refused.");
        }
        assertEquals(expected(written), TextItems.in(storage));
        if (Files.deleteIfExists(ballast)) {
          storage.set(TextItems.item("item " + written++), VALUE);
          System.out.println("Writing resumed.");
        }
        System.out.println(written);
        // The files stay as a crash would leave them.
        Runtime.getRuntime().halt(0);
      }
    }

    private Filler() {}
  }

  private static Map<String, String> expected(int written) {
    return IntStream.range(0, written)
        .boxed()
        .collect(Collectors.toMap(i -> "item " + i, i -> VALUE));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "file:"})
  void onAFullFileSystemWritesAreRefusedAndResumeWhenThereIsRoom(String scheme) throws IOException {
    Path small = Files.createDirectory(folder.resolve("small"));
    List<String> said =
        fill(
            scheme,
            PrivateMount.launcher("mount -t tmpfs -o size=3m tmpfs \"$0\"", small),
            """
            cd small
            head -c 1000000 /dev/zero > ballast
            "$0" "$@"
            cp vault.db* ..
            """);
    assertTrue(
        said.get(0).matches(".*(is full|No space left).*so nothing was written.*"), said::toString);
    assertTrue(
        said.contains("Writing resumed.")
            && (!scheme.isEmpty() || said.contains("The rotation was refused.")),
        said::toString);
  }

  /** This needs no rights, so it runs where the other cannot. */
  @ParameterizedTest
  @ValueSource(strings = {"", "file:"})
  void atALimitOnFileSizeWritesAreRefused(String scheme) {
    Prerequisites.working("a POSIX shell", "sh", "-c", "ulimit -f");
    List<String> said = fill(scheme, List.of(), "ulimit -f 6000; exec \"$0\" \"$@\"");
    assertTrue(said.get(0).contains("free space"), said::toString);
  }

  /** Runs the filler from a shell script, and then reads what it left. */
  private List<String> fill(String scheme, List<String> launcher, String script) {
    Path keyFile = folder.resolve("key");
    KeyFile key = KeyFile.generate(keyFile);
    List<String> command = new ArrayList<>(launcher);
    command.addAll(List.of("sh", "-ec", script));
    command.addAll(
        ChildProcess.command(
            List.of("-Dorg.sqlite.tmpdir=" + folder), Filler.class, keyFile, scheme));
    try (ChildProcess child =
        ChildProcess.start(new ProcessBuilder(command).directory(folder.toFile()))) {
      List<String> said = child.finish();
      int written = Integer.parseInt(said.get(said.size() - 1));
      assertTrue(written > 10, said::toString);
      try (Vault vault = Vault.open(Backend.at(scheme + folder.resolve("vault.db")), key)) {
        vault.keys().rotate();
        assertEquals(expected(written), TextItems.in(vault.namespace("main")));
      }
      return said;
    }
  }
}
