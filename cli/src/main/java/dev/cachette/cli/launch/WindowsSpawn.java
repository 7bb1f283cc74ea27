package dev.cachette.cli.launch;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.platform.win32.Kernel32;
import com.sun.jna.platform.win32.WinBase;
import com.sun.jna.platform.win32.WinDef;
import com.sun.jna.platform.win32.WinError;
import com.sun.jna.ptr.IntByReference;
import dev.cachette.cli.shell.CommandFailure;
import dev.cachette.cli.shell.Printable;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Runs the program as a child on Windows. Java's own way drops quotes from arguments, and takes two
 * spellings for two variables.
 */
final class WindowsSpawn {
  private WindowsSpawn() {}

  static int run(Launch launch) {
    SortedMap<String, String> variables = variables(launch);
    String line = WindowsCommandLine.of(launch, variables);
    char[] block =
        (variables.entrySet().stream()
                    .map(variable -> variable + "\0")
                    .collect(Collectors.joining())
                + "\0")
            .toCharArray();
    WinBase.PROCESS_INFORMATION child = new WinBase.PROCESS_INFORMATION();
    try (Memory environment = new Memory(2L * block.length)) {
      environment.write(0, block, 0, block.length);
      boolean started =
          Kernel32.INSTANCE.CreateProcessW(
              null,
              Native.toCharArray(line),
              null,
              null,
              true,
              new WinDef.DWORD(WinBase.CREATE_UNICODE_ENVIRONMENT),
              environment,
              null,
              new WinBase.STARTUPINFO(),
              child);
      int error = Native.getLastError();
      environment.clear();
      if (!started) {
        boolean absent =
            error == WinError.ERROR_FILE_NOT_FOUND || error == WinError.ERROR_PATH_NOT_FOUND;
        throw launch.failed(
            absent ? Launch.NOT_FOUND : Launch.NOT_RUNNABLE,
            absent ? "It was not found" : "Windows error " + error);
      }
    }
    Runtime.getRuntime().addShutdownHook(new Thread(() -> endWith(child)));
    return exitCode(child);
  }

  /**
   * The console tells the child of Ctrl+C too, and it is for the child to end. Halting skips the
   * deletion of temporary files, so it is only for a child that still runs.
   */
  private static void endWith(WinBase.PROCESS_INFORMATION child) {
    if (Kernel32.INSTANCE.WaitForSingleObject(child.hProcess, 0) == WinError.WAIT_TIMEOUT) {
      Runtime.getRuntime().halt(exitCode(child));
    }
  }

  private static int exitCode(WinBase.PROCESS_INFORMATION child) {
    IntByReference code = new IntByReference();
    Kernel32.INSTANCE.WaitForSingleObject(child.hProcess, WinBase.INFINITE);
    Kernel32.INSTANCE.GetExitCodeProcess(child.hProcess, code);
    return code.getValue();
  }

  private static SortedMap<String, String> variables(Launch launch) {
    SortedMap<String, String> variables = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    launch
        .set()
        .forEach(
            (name, value) -> {
              if (variables.put(name, value) != null) {
                throw CommandFailure.badInput(
                    "Windows takes "
                        + Printable.quoted(name)
                        + " and another item for one variable. Leave one out with --skip NAME.");
              }
            });
    System.getenv()
        .forEach(
            (name, value) -> {
              if (launch.unset().stream().noneMatch(name::equalsIgnoreCase)) {
                variables.putIfAbsent(name, value);
              }
            });
    return variables;
  }
}
