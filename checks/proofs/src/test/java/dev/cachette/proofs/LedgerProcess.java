package dev.cachette.proofs;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.cachette.Vault;
import dev.cachette.backend.Backend;
import dev.cachette.crypto.KeyFile;
import dev.cachette.fixtures.ChildProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * A process that appends to its ledgers until it is killed, and prints each write that returned.
 */
final class LedgerProcess implements AutoCloseable {
  private final String owner;
  private final ChildProcess child;
  private final int[] acknowledged = new int[2];

  /** Starts one that also rotates the keys after each so many rounds, or never if that is 0. */
  LedgerProcess(String address, Path keyFile, String owner, int roundsToARotation) {
    this.owner = owner;
    child =
        start(keyFile.getParent(), LedgerProcess.class, address, keyFile, owner, roundsToARotation);
  }

  /** A killed JVM leaves its copy of SQLite's library behind, so that goes in the test's folder. */
  static ChildProcess start(Path folder, Class<?> main, Object... arguments) {
    return ChildProcess.start(
        new ProcessBuilder(
            ChildProcess.command(List.of("-Dorg.sqlite.tmpdir=" + folder), main, arguments)));
  }

  public static void main(String[] args) throws IOException {
    KeyFile key = KeyFile.at(Path.of(args[1]));
    int roundsToARotation = Integer.parseInt(args[3]);
    System.out.println("opening");
    try (Vault vault =
        Vault.builder(Backend.at(args[0])).timeout(Duration.ofMinutes(2)).openOrCreate(key)) {
      List<Ledger> ledgers = Ledger.of(args[2], vault);
      System.out.println("open");
      System.in.read();
      // Output fails once the test's JVM is gone.
      for (int round = 1; !System.out.checkError(); round++) {
        for (int i = 0; i < ledgers.size(); i++) {
          System.out.print(i + " " + ledgers.get(i).append() + "\n");
        }
        if (roundsToARotation > 0 && round % roundsToARotation == 0) {
          vault.keys().rotate();
        }
      }
    }
  }

  /** Waits for more lines: one before the vault is opened, one after, and one for each write. */
  void await(int lines) {
    Stream.generate(child::line).limit(lines).forEach(this::note);
  }

  /** Lets it write as soon as the vault is open. */
  void go() {
    child.tell("");
  }

  /** Kills the process, which must not have failed by itself. */
  void kill() {
    child.kill().forEach(this::note);
    assertFalse(child.errors().contains("Exception"), child::errors);
  }

  private void note(String line) {
    if (!line.startsWith("open")) {
      int ledger = line.charAt(0) - '0';
      int number = Integer.parseInt(line.substring(2));
      assertTrue(
          acknowledged[ledger] == 0 || number == acknowledged[ledger] + 1,
          "Write " + acknowledged[ledger] + " was followed by " + number);
      acknowledged[ledger] = number;
    }
  }

  /**
   * Checks that the vault holds each acknowledged write, and at most the one that was under way
   * besides.
   *
   * @param earlier what the ledgers held when this writer started
   * @return what they hold now
   */
  List<Integer> check(Vault vault, List<Integer> earlier) {
    List<Integer> found = Ledger.of(owner, vault).stream().map(Ledger::check).toList();
    int extra = 0;
    for (int i = 0; i < acknowledged.length; i++) {
      int promised = Math.max(acknowledged[i], earlier.get(i));
      assertTrue(
          found.get(i) >= promised,
          "Write " + promised + " was acknowledged, but the last stored is " + found.get(i));
      extra += found.get(i) - promised;
    }
    assertTrue(extra <= 1, extra + " writes are stored that were never acknowledged");
    return found;
  }

  @Override
  public void close() {
    child.close();
  }
}
