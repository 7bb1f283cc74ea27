package dev.cachette.io;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.cachette.crypto.file.OwnerOnly;
import dev.cachette.timing.Deadline;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;

/**
 * Excludes other threads and processes through an empty file, which is never deleted, since another
 * may be about to lock it.
 */
public final class LockFile {
  /**
   * A file lock belongs to the whole process, and closing any channel to the file would drop it.
   */
  private static final List<ReentrantLock> IN_THIS_JVM =
      Stream.generate(() -> new ReentrantLock(true)).limit(64).toList();

  /** What is done under the lock. */
  public interface Work<T> {
    T run() throws IOException;
  }

  private LockFile() {}

  public static <T> T holding(Path file, Deadline deadline, Work<T> work) throws IOException {
    // By name alone, since one folder may have several paths.
    ReentrantLock threads =
        IN_THIS_JVM.get(
            Math.floorMod(
                String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT).hashCode(),
                IN_THIS_JVM.size()));
    deadline.await(nanos -> threads.tryLock(nanos, NANOSECONDS));
    try (FileChannel processes = open(file)) {
      for (int tries = 0; processes.tryLock() == null; deadline.backOff(tries++)) {
        if (deadline.passed()) {
          throw new IOException("another process keeps it locked");
        }
      }
      return work.run();
    } finally {
      threads.unlock();
    }
  }

  private static FileChannel open(Path file) throws IOException {
    try {
      OwnerOnly.createFile(file);
    } catch (FileAlreadyExistsException e) {
      // That is the usual case.
    }
    return FileChannel.open(file, StandardOpenOption.WRITE);
  }
}
