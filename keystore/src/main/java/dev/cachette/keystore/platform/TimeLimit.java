package dev.cachette.keystore.platform;

import dev.cachette.crypto.file.NativeFolder;
import dev.cachette.error.CachetteException;
import dev.cachette.error.OperationInterruptedException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Bounds a call that has no timeout of its own, by running it on a daemon thread. Giving up
 * interrupts that thread, which closes a channel it waits on. A native call runs on until it ends.
 *
 * @param subject who is waited for, as the start of a sentence
 */
public record TimeLimit(String subject, Duration limit) {
  private static final long EXIT_MILLIS = 250;

  /** The modules of the JDK that dbus-java needs, by their packages. */
  private static final Map<String, String> MODULES =
      Map.of("com/sun/security/auth/", "jdk.security.auth", "jdk/net/", "jdk.net");

  public <T> T call(Callable<T> work) {
    return call(work, () -> {});
  }

  /** Runs {@code cancel} on giving up, while the work's channel is still open. */
  public <T> T call(Callable<T> work, Runnable cancel) {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
    FutureTask<T> task = new FutureTask<>(work);
    Thread thread = new Thread(task, "cachette-keystore");
    thread.setDaemon(true);
    thread.start();
    try {
      return task.get(TimeUnit.NANOSECONDS.convert(limit), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw failure(e.getCause() == null ? e : e.getCause());
    } catch (TimeoutException e) {
      cancel.run();
      throw KeystoreErrors.unavailable(
          subject
              + " gave no answer in "
              + BigDecimal.valueOf(limit.toMillis(), 3).stripTrailingZeros().toPlainString()
              + " s. Try again, or allow more time.",
          e);
    } catch (InterruptedException e) {
      cancel.run();
      Thread.currentThread().interrupt();
      throw interrupted();
    } finally {
      end(thread);
    }
  }

  private RuntimeException failure(Throwable cause) {
    if (cause instanceof VirtualMachineError fatal) {
      throw fatal;
    }
    if (cause instanceof CachetteException typed) {
      return typed;
    }
    return KeystoreErrors.unavailable(
        subject + " cannot be used (" + cause + "). " + advice(cause), cause);
  }

  private static String advice(Throwable cause) {
    if (!(cause instanceof LinkageError)) {
      return "Check that it is running, and try again.";
    }
    String missing = String.valueOf(cause.getMessage());
    for (Map.Entry<String, String> module : MODULES.entrySet()) {
      if (missing.startsWith(module.getKey())) {
        return "This Java runtime lacks the module "
            + module.getValue()
            + ". Give it to jlink with --add-modules.";
      }
    }
    return cause.getCause() instanceof ClassNotFoundException
        ? "That class is missing from the application. Add its jar, or keep it when minimising."
        : NativeFolder.advice("jna.tmpdir");
  }

  private static OperationInterruptedException interrupted() {
    return new OperationInterruptedException("Interrupted while waiting for the keystore.");
  }

  private static void end(Thread thread) {
    boolean interrupted = Thread.interrupted();
    thread.interrupt();
    try {
      thread.join(EXIT_MILLIS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
