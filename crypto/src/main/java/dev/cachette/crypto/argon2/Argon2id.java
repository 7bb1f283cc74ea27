package dev.cachette.crypto.argon2;

import dev.cachette.error.LimitExceededException;
import dev.cachette.error.OperationInterruptedException;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs Argon2id on the best engine at hand, queueing calls so that memory stays bounded. */
public final class Argon2id {
  private static final byte[] NONE = {};

  /** Work this small is done in Java, in less time than loading the native library takes. */
  private static final long SMALL_WORK_KIB = 256;

  /** What all running calls may hold together. A call that needs more runs alone. */
  private static final int BUDGET_KIB =
      (int) Math.min(512 * 1024, Runtime.getRuntime().maxMemory() / 1024 / 3);

  private static final Semaphore BUDGET = new Semaphore(BUDGET_KIB, true);

  private Argon2id() {}

  /** Returns 32 bytes. */
  public static byte[] derive(byte[] secret, byte[] salt, int memoryKiB, int passes, int lanes) {
    if ((long) memoryKiB * passes <= SMALL_WORK_KIB) {
      return new JavaEngine().hash(secret, salt, NONE, NONE, memoryKiB, passes, lanes);
    }
    Argon2Engine engine = Native.CHOICE.engine();
    if (engine instanceof JavaEngine
        && memoryKiB > Runtime.getRuntime().maxMemory() / 1024 * 4 / 5) {
      throw tooLittleMemory(memoryKiB, null);
    }
    int share = Math.min(memoryKiB, BUDGET_KIB);
    try {
      BUDGET.acquire(share);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new OperationInterruptedException("Interrupted while waiting to run Argon2.");
    }
    try {
      return engine.hash(secret, salt, NONE, NONE, memoryKiB, passes, lanes);
    } catch (OutOfMemoryError | IllegalStateException e) {
      // With valid costs, the C code fails only for want of memory or threads.
      throw tooLittleMemory(memoryKiB, e);
    } finally {
      BUDGET.release(share);
    }
  }

  /** Returns why the native library is not in use, or empty if it is. */
  public static Optional<String> nativeFailure() {
    return Optional.ofNullable(Native.CHOICE.failure());
  }

  private static LimitExceededException tooLittleMemory(int memoryKiB, @Nullable Throwable cause) {
    return new LimitExceededException(
        "Argon2 needs "
            + memoryKiB / 1024
            + " MiB for this slot and cannot get it. Give the process more memory"
            + " (-Xmx, if the native library is not in use), or unlock through another slot.",
        cause);
  }

  record Choice(Argon2Engine engine, @Nullable String failure) {}

  /** Loads the library on first use. */
  private static final class Native {
    // A method reference would link the optional library here, outside the guard.
    static final Choice CHOICE = choose(() -> new NativeEngine());
  }

  /** Takes the native engine only if it loads and agrees with the Java one. */
  static Choice choose(Supplier<Argon2Engine> loader) {
    Argon2Engine java = new JavaEngine();
    try {
      Argon2Engine engine = loader.get();
      // JNA prefers a system library to the bundled one, and that may be any version.
      return Arrays.equals(probe(engine), probe(java))
          ? new Choice(engine, null)
          : new Choice(java, "The native library does not compute Argon2id version 1.3.");
    } catch (Error | RuntimeException e) {
      // JNA reports a stub of the wrong version with a plain Error.
      System.getLogger("dev.cachette")
          .log(
              System.Logger.Level.DEBUG,
              "Argon2 runs in Java: its native library did not load.",
              e);
      return new Choice(java, e.toString());
    }
  }

  private static byte[] probe(Argon2Engine engine) {
    return engine.hash(new byte[1], new byte[16], NONE, NONE, 8, 1, 1);
  }
}
