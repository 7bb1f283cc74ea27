package dev.cachette.seal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.backend.BackendUnavailableException;
import dev.cachette.crypto.file.OwnerOnly;
import dev.cachette.crypto.file.TextDecoder;
import dev.cachette.crypto.keyring.Checkpoint;
import dev.cachette.error.DamagedException;
import dev.cachette.error.InvalidValueException;
import dev.cachette.error.NewerFormatException;
import dev.cachette.io.LockFile;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The local file that remembers how far a vault's header has come. Processes may share it. */
final class WitnessFile {
  private static final int LIMIT = 4096;
  private static final String TEXT =
      "cachette-witness 1\nvault %s\ngeneration %s\nepoch %s\nlink %s\n";
  private static final Pattern VERSION =
      Pattern.compile("\\s*cachette-witness\\s+([1-9]\\d{0,8})\\s");
  private static final Pattern FIELDS =
      Pattern.compile(
          "\\s*cachette-witness\\s+1\\s+vault\\s+([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
              + "\\s+generation\\s+([1-9]\\d{0,18})\\s+epoch\\s+([1-9]\\d{0,8})"
              + "\\s+link\\s+([0-9a-f]{64})\\s*");

  private final Path path;
  private final Duration timeout;

  WitnessFile(Path path, Duration timeout) {
    this.path = path.toAbsolutePath();
    this.timeout = timeout;
  }

  /**
   * Returns null if the file is absent or empty. Anything else in it is refused, and so is kept.
   */
  @Nullable Checkpoint read() {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(path)) {
      bytes = in.readNBytes(LIMIT + 1);
    } catch (NoSuchFileException e) {
      if (Files.isSymbolicLink(path)) {
        throw unusable(e);
      }
      return null;
    } catch (IOException e) {
      throw unusable(e);
    }
    return bytes.length == 0 ? null : parse(bytes);
  }

  private Checkpoint parse(byte[] bytes) {
    String text;
    try {
      text = new String(TextDecoder.decode(bytes, UTF_8, "", ""));
    } catch (InvalidValueException e) {
      throw malformed();
    }
    Matcher version = VERSION.matcher(text);
    if (version.lookingAt() && !version.group(1).equals("1")) {
      throw new NewerFormatException(
          "The witness %s has version %s, and this Cachette reads version 1. Upgrade Cachette."
              .formatted(path, version.group(1)));
    }
    Matcher fields = FIELDS.matcher(text);
    if (bytes.length > LIMIT
        || !fields.matches()
        || new BigInteger(fields.group(2)).bitLength() > 63) {
      throw malformed();
    }
    return new Checkpoint(
        UUID.fromString(fields.group(1)),
        Long.parseLong(fields.group(2)),
        Integer.parseInt(fields.group(3)),
        fields.group(4));
  }

  /** Stores a function of what the file holds, while other writers wait. Null stores nothing. */
  void update(UnaryOperator<@Nullable Checkpoint> change) {
    try {
      Path real = Files.exists(path) ? path.toRealPath() : path;
      LockFile.holding(
          real.resolveSibling(real.getFileName() + ".lock"),
          Deadline.after(timeout),
          () -> {
            Checkpoint next = change.apply(read());
            if (next != null) {
              OwnerOnly.replace(
                  real,
                  TEXT.formatted(next.vaultId(), next.generation(), next.epoch(), next.linkHash())
                      .getBytes(UTF_8));
            }
            return true;
          });
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private DamagedException malformed() {
    return new DamagedException(
        path
            + " is not a witness, or is damaged. It was left as it is. Check the path, or delete the file to trust the vault as it is now.");
  }

  private BackendUnavailableException unusable(IOException e) {
    Deadline.checkInterrupt();
    return new BackendUnavailableException(
        "The witness "
            + path
            + " cannot be used ("
            + e
            + "). Check the path, and that its folder can be written.",
        e);
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
