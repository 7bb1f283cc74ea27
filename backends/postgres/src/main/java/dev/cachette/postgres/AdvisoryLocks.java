package dev.cachette.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cachette.backend.RecordId;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The advisory locks that a write takes, in the order it takes them. Row locks would not do, as a
 * check may be of an id that has no row.
 *
 * @param keys the vault's key, then the records' in ascending order
 * @param exclusive for each key, false if the lock is shared
 */
record AdvisoryLocks(long[] keys, boolean[] exclusive) {
  /** The server's lock table has room for 64 a transaction, so a larger write locks the vault. */
  private static final int MOST = 32;

  static AdvisoryLocks of(String vault, List<RecordId> checked, List<RecordId> written) {
    long whole = key(vault, new byte[0]);
    if (checked.size() > MOST || written.size() > MOST / 2) {
      return new AdvisoryLocks(new long[] {whole}, new boolean[] {true});
    }
    SortedMap<Long, Boolean> sorted = new TreeMap<>();
    checked.forEach(id -> sorted.put(key(vault, id.bytes()), false));
    written.forEach(id -> sorted.put(key(vault, id.bytes()), true));
    AdvisoryLocks locks =
        new AdvisoryLocks(new long[sorted.size() + 1], new boolean[sorted.size() + 1]);
    locks.keys[0] = whole;
    int next = 1;
    for (Map.Entry<Long, Boolean> lock : sorted.entrySet()) {
      locks.keys[next] = lock.getKey();
      locks.exclusive[next++] = lock.getValue();
    }
    return locks;
  }

  static long key(String vault, byte[] id) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update(("cachette:" + vault + ":").getBytes(UTF_8));
      return ByteBuffer.wrap(digest.digest(id)).getLong();
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-256.", e);
    }
  }
}
