package dev.cachette.support;

import java.util.Arrays;

/** Shows how far another thread has got, where the code has no hook to tell. */
public final class Stacks {
  private Stacks() {}

  public static boolean isIn(Thread thread, String method) {
    return Arrays.stream(thread.getStackTrace()).anyMatch(at -> at.getMethodName().equals(method));
  }

  /** Counts the library's threads that are alive. */
  public static long libraryThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("cachette"))
        .count();
  }
}
