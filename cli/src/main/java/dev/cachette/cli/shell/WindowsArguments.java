package dev.cachette.cli.shell;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.platform.win32.Shell32Util;
import java.util.List;

/**
 * The arguments as Windows has them. Java's have been through the code page, and then expanded as
 * wildcards.
 */
public final class WindowsArguments {
  private WindowsArguments() {}

  /**
   * Returns what follows the jar or the main class, or Java's own arguments if those are in an
   * argument file.
   */
  public static List<String> of(Class<?> main, List<String> javas) {
    Pointer line =
        NativeLibrary.getInstance("kernel32")
            .getFunction("GetCommandLineW")
            .invokePointer(new Object[0]);
    List<String> words = List.of(Shell32Util.CommandLineToArgv(line.getWideString(0)));
    for (int at = 1; at < words.size(); at++) {
      if (words.get(at - 1).equals("-jar") || words.get(at).endsWith(main.getName())) {
        return words.subList(at + 1, words.size());
      }
    }
    return javas;
  }
}
