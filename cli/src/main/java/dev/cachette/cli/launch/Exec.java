package dev.cachette.cli.launch;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.StringArray;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Replaces this process with the program. Signals, streams and the exit status are then the
 * program's own, inherited variables keep their bytes, and no JVM stays behind with the secrets.
 */
final class Exec {
  private static final int ENOENT = 2;
  private static final int SIGPIPE = 13;
  private static final long SIG_IGN = 1;
  private static final int F_SETFD = 2;
  private static final int FD_CLOEXEC = 1;
  private static final int SIGSET_BYTES = 128;

  private Exec() {}

  /** The calls into the C library. */
  public interface Libc extends Library {
    int setenv(String name, String value, int overwrite) throws LastErrorException;

    int unsetenv(String name) throws LastErrorException;

    int pthread_sigmask(int how, byte[] set, @Nullable Pointer old);

    Pointer signal(int number, Pointer handler);

    int fcntl(int descriptor, int command, Object... arguments);

    int execvp(Pointer file, StringArray arguments) throws LastErrorException;

    String strerror(int number);
  }

  /** Returns only if native calls cannot be made here, and then has changed nothing. */
  static void attempt(Launch launch) {
    Libc libc;
    try {
      libc = Native.load("c", Libc.class, Map.of(Library.OPTION_STRING_ENCODING, "UTF-8"));
    } catch (LinkageError e) {
      return;
    }
    // The encoding that the arguments were read in gives back their bytes.
    StringArray arguments =
        new StringArray(
            launch.command().toArray(new String[0]), System.getProperty("sun.jnu.encoding"));
    try {
      launch.unset().forEach(libc::unsetenv);
      launch.set().forEach((name, value) -> libc.setenv(name, value, 1));
      keepBackJavasFiles(libc);
      // Java's threads block SIGQUIT, and a mask outlives exec. SIG_SETMASK differs by system.
      libc.pthread_sigmask(Platform.isLinux() ? 2 : 3, new byte[SIGSET_BYTES], null);
      // Java handles SIGPIPE, which would make it fatal again for a caller who ignored it.
      if (Boolean.getBoolean("cachette.pipeIgnored")) {
        libc.signal(SIGPIPE, Pointer.createConstant(SIG_IGN));
      }
      libc.execvp(arguments.getPointer(0), arguments);
    } catch (LastErrorException e) {
      throw launch.failed(
          e.getErrorCode() == ENOENT ? Launch.NOT_FOUND : Launch.NOT_RUNNABLE,
          libc.strerror(e.getErrorCode()));
    }
  }

  /**
   * Descriptors that the caller passed in go on to the program. Only Linux shows which are ours.
   */
  private static void keepBackJavasFiles(Libc libc) {
    for (String number :
        Objects.requireNonNullElse(new File("/proc/self/fd").list(), new String[0])) {
      int descriptor = Integer.parseInt(number);
      if (descriptor > 2 && isJavas(Path.of("/proc/self/fd", number))) {
        libc.fcntl(descriptor, F_SETFD, FD_CLOEXEC);
      }
    }
  }

  private static boolean isJavas(Path link) {
    try {
      return Files.readSymbolicLink(link)
          .toString()
          .matches("(?s).*(\\.jar|\\.jsa|/lib/modules)|/dev/u?random");
    } catch (IOException e) {
      // The listing's own descriptor is closed by now.
      return false;
    }
  }
}
