package dev.cachette.cli.command;

import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.crypto.file.OwnerOnly;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes secrets to a file that is owner-only from the start, and is never left half written. */
final class PrivateFile {
  private PrivateFile() {}

  static void write(Path file, byte[] content, boolean replace) {
    try {
      if (replace && Files.isRegularFile(file)) {
        OwnerOnly.replace(file.toRealPath(), content);
      } else {
        OwnerOnly.write(file, content);
      }
    } catch (FileAlreadyExistsException e) {
      throw CommandFailure.badInput(file + " exists, and was kept. Choose another path.");
    } catch (IOException e) {
      throw new CommandFailure(
          Exit.OTHER, file + " cannot be written: " + CommandFailure.reason(e) + ".");
    }
  }
}
