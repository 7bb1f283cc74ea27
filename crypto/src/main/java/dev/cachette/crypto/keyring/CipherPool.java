package dev.cachette.crypto.keyring;

import dev.cachette.crypto.envelope.EnvelopeCipher;
import dev.cachette.crypto.primitive.Hmac;
import java.util.Arrays;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Lends each calling thread a set of ciphers that nobody else is using. Keys are swapped or wiped
 * only while none is lent, so nothing is ever sealed under a half-wiped key.
 */
final class CipherPool {
  private final Worker[] workers =
      new Worker[Math.min(16, 2 * Runtime.getRuntime().availableProcessors())];

  /**
   * By a thread's hash, the worker that it last found free, so that two threads do not keep trying
   * one lock. A race here only costs a longer search.
   */
  private final int[] homes = new int[256];

  CipherPool() {
    Arrays.setAll(workers, i -> new Worker());
  }

  /** The caller closes the result to give it back. */
  Worker borrow() {
    int thread = Math.floorMod(System.identityHashCode(Thread.currentThread()), homes.length);
    int home = homes[thread];
    for (int i = 0; i < workers.length; i++) {
      int at = (home + i) % workers.length;
      if (workers[at].lock.tryLock()) {
        if (at != home) {
          homes[thread] = at;
        }
        return workers[at];
      }
    }
    workers[home].lock.lock();
    return workers[home];
  }

  /** Moves to new keys, or with null to none. On return the old ones are out of use. */
  void use(UUID vaultId, @Nullable HeaderSecrets secrets) {
    for (Worker worker : workers) {
      worker.lock.lock();
      try {
        worker.use(vaultId, secrets);
      } finally {
        worker.lock.unlock();
      }
    }
  }

  static final class Worker implements AutoCloseable {
    private final ReentrantLock lock = new ReentrantLock();
    private @Nullable EnvelopeCipher envelopes;
    private byte @Nullable [] nameKey;
    private @Nullable Hmac names;

    private void use(UUID vaultId, @Nullable HeaderSecrets secrets) {
      if (envelopes != null) {
        envelopes.close();
      }
      if (names != null) {
        names.close();
        names = null;
      }
      envelopes = secrets == null ? null : new EnvelopeCipher(vaultId, secrets.epochKeys());
      nameKey = secrets == null ? null : secrets.nameKey();
    }

    EnvelopeCipher envelopes() {
      if (envelopes == null) {
        throw Keyring.closed();
      }
      return envelopes;
    }

    Hmac names() {
      if (nameKey == null) {
        throw Keyring.closed();
      }
      if (names == null) {
        names = new Hmac(nameKey);
      }
      return names;
    }

    @Override
    public void close() {
      lock.unlock();
    }
  }
}
