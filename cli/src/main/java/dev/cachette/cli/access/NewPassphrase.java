package dev.cachette.cli.access;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Shell;
import dev.cachette.cli.shell.Terminal;
import dev.cachette.crypto.Argon2Cost;
import dev.cachette.crypto.Passphrase;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a new passphrase is, and what a guess at it costs. */
public final class NewPassphrase {
  private static final int CALIBRATION_MIB = 1024;

  @Option(
      names = "--new-passphrase-file",
      paramLabel = "FILE",
      description = "Read the new passphrase from this file, not from a prompt.")
  private @Nullable Path file;

  @Option(
      names = "--memory",
      paramLabel = "MIB",
      description = "Argon2 memory, from 64 MiB. With --time, the most to use (default 1024).")
  private @Nullable Integer memoryMiB;

  @Option(names = "--passes", paramLabel = "N", description = "Argon2 passes.")
  private @Nullable Integer passes;

  @Option(
      names = "--time",
      paramLabel = "TIME",
      description = "Choose the cost that takes this long here, such as 1s.")
  private @Nullable Duration time;

  public boolean given() {
    return file != null || memoryMiB != null || passes != null || time != null;
  }

  boolean fileGiven() {
    return file != null;
  }

  /** Returns a source that reads or asks when it is enrolled. */
  public Passphrase source(Shell shell, Argon2Cost usual) {
    return costed(
        file != null ? Passphrase.fromFile(file) : Passphrase.from(() -> askTwice(shell)), usual);
  }

  Passphrase costed(Passphrase passphrase, Argon2Cost usual) {
    try {
      return passphrase.withCost(cost(usual));
    } catch (IllegalArgumentException e) {
      throw CommandFailure.badInput(String.valueOf(e.getMessage()));
    }
  }

  private Argon2Cost cost(Argon2Cost usual) {
    if (time == null) {
      return new Argon2Cost(
          memoryMiB == null
              ? usual.memoryKiB()
              : (int) Math.max(0, Math.min(Integer.MAX_VALUE, memoryMiB * 1024L)),
          Objects.requireNonNullElse(passes, usual.passes()),
          usual.lanes());
    }
    if (passes != null) {
      throw CommandFailure.badInput("Give --time or --passes, not both.");
    }
    return Argon2Cost.calibrate(time, Objects.requireNonNullElse(memoryMiB, CALIBRATION_MIB));
  }

  private static char[] askTwice(Shell shell) {
    Terminal terminal = shell.terminalFor("the new passphrase", "Give --new-passphrase-file FILE.");
    char[] first = terminal.askHidden("New passphrase: ");
    char[] second = terminal.askHidden("New passphrase again: ");
    boolean same = Arrays.equals(first, second);
    Arrays.fill(second, '\0');
    if (!same) {
      Arrays.fill(first, '\0');
      throw CommandFailure.badInput("The two passphrases differ. Nothing was changed.");
    }
    return first;
  }
}
