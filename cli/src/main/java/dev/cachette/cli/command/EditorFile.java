package dev.cachette.cli.command;

import dev.cachette.cli.access.VaultOptions;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Exit;
import dev.cachette.cli.shell.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plaintext in a private folder, in memory where the system has such a place. Closing deletes it,
 * unless it holds edits that were not saved.
 */
final class EditorFile implements AutoCloseable {
  private final Shell shell;
  private final Path folder;
  private final Path file;
  private final byte[] original;
  private final Thread hook = new Thread(this::end);
  private volatile boolean saved;
  private volatile @Nullable Process editor;

  EditorFile(Shell shell, String extension, byte[] content) {
    this.shell = shell;
    original = content;
    Optional<Path> memory =
        Stream.of(shell.variables().get("XDG_RUNTIME_DIR"), "/dev/shm")
            .filter(place -> place != null && place.startsWith("/"))
            .map(Path::of)
            .filter(place -> Files.isDirectory(place) && Files.isWritable(place))
            .findFirst();
    if (memory.isEmpty()) {
      shell.note(
          "There is no folder in memory here, so the text is on the disk while you edit it.");
    }
    folder =
        memory
            .orElse(Path.of(System.getProperty("java.io.tmpdir")))
            .resolve("cachette-" + UUID.randomUUID());
    file = folder.resolve("secrets." + extension);
    Runtime.getRuntime().addShutdownHook(hook);
    PrivateFile.write(file, content, false);
  }

  /** Runs the editor, which may have arguments as for git, and returns what it left. */
  byte[] edit() {
    String command =
        Stream.of("VISUAL", "EDITOR")
            .flatMap(name -> shell.variable(name).stream())
            .filter(name -> !name.isBlank())
            .findFirst()
            .orElse(Shell.isWindows() ? "notepad" : "vi");
    ProcessBuilder builder =
        Shell.isWindows()
            ? new ProcessBuilder("cmd", "/d", "/c", "call", "%CACHETTE_EDITOR%")
            : new ProcessBuilder("/bin/sh", "-c", command + " \"$1\"", "sh", file.toString());
    builder.environment().put("CACHETTE_EDITOR", command + " \"" + file + '"');
    builder
        .environment()
        .keySet()
        .removeAll(List.of(VaultOptions.PASSPHRASE_VARIABLE, VaultOptions.VAULT_VARIABLE));
    try {
      Process started = builder.inheritIO().start();
      editor = started;
      if (started.onExit().join().exitValue() != 0) {
        throw new CommandFailure(
            Exit.OTHER, "The editor failed, so nothing was changed. Check EDITOR.");
      }
      return ImportSource.read(file, shell, "Your edit");
    } catch (IOException e) {
      throw new CommandFailure(
          Exit.OTHER, "The editor cannot be run: " + CommandFailure.reason(e) + ".");
    }
  }

  void saved() {
    saved = true;
  }

  /** After Ctrl+C the editor may go on, and write the file again. */
  private void end() {
    Optional.ofNullable(editor).ifPresent(running -> running.onExit().join());
    try {
      if (!saved && Files.exists(file) && !Arrays.equals(original, Files.readAllBytes(file))) {
        shell.note(
            "Your edits are in " + file + ". Import them with --overwrite, or delete the folder.");
        return;
      }
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path each : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(each);
        }
      }
    } catch (IOException e) {
      shell.note(
          "Delete " + folder + ", which may hold secrets: " + CommandFailure.reason(e) + ".");
    }
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException ending) {
      return;
    }
    end();
  }
}
