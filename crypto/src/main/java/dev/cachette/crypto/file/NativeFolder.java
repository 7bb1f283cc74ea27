package dev.cachette.crypto.file;

import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;

/** The folder that a native library is unpacked to and loaded from. */
public final class NativeFolder {
  private NativeFolder() {}

  /**
   * Says why a library may not have loaded, given the system property that names another folder.
   */
  public static String advice(String property) {
    String folder = canonical(System.getProperty(property, System.getProperty("java.io.tmpdir")));
    String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
    // An option has been through the code page by now, which leaves question marks.
    boolean lost =
        folder.contains("?")
            || (Charset.isSupported(encoding)
                && !Charset.forName(encoding).newEncoder().canEncode(folder));
    return (lost
            ? "Java cannot load a library from "
                + folder
                + ", whose path is not in the system's encoding, "
                + encoding
                + ". Name"
            : "If " + folder + " is read-only or forbids running code (noexec), name")
        + " another folder with -D"
        + property
        + "=FOLDER.";
  }

  /** Java loads a library by its canonical path, in which Windows' short names are spelt out. */
  private static String canonical(String folder) {
    try {
      return new File(folder).getCanonicalPath();
    } catch (IOException e) {
      return folder;
    }
  }
}
