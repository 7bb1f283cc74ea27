package dev.cachette.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import dev.cachette.crypto.RecoveryKey;
import dev.cachette.error.CachetteException;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a recovery key. It goes out first, so that there is never a slot whose key nobody has. */
final class NewRecoveryKey {
  private NewRecoveryKey() {}

  /** Writes the key to a new file, or prints it, and then has a slot made for it. */
  static <T> T enrol(Shell shell, @Nullable Path file, Function<RecoveryKey, T> enrolment) {
    try (RecoveryKey key = RecoveryKey.generate()) {
      byte[] line = (new String(key.revealSecret()) + "\n").getBytes(UTF_8);
      if (file == null) {
        shell.out().write(line);
      } else {
        PrivateFile.write(file, line, false);
      }
      try {
        return enrolment.apply(key);
      } catch (CachetteException e) {
        // The slot may have been made before a later step failed, and may be the only one.
        throw new CommandFailure(
            Exit.of(e),
            e.getMessage()
                + " Do not rely on the recovery key just written, but keep it until slot list shows that it has no slot.");
      }
    }
  }
}
