package dev.cachette.backend;

import static java.util.Objects.requireNonNull;

import dev.cachette.error.OperationInterruptedException;
import dev.cachette.error.OperationTimeoutException;
import dev.cachette.timing.Deadline;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A place that holds one vault. The object only describes the place, so it needs no closing and can
 * be used for many opens. Its {@code toString} names the place and holds no password.
 *
 * <p>{@code BackendContract} in {@code cachette-testkit} checks an implementation.
 */
public interface Backend {
  /**
   * Returns a new, empty place in this JVM's memory, shared by every vault opened on the object.
   */
  static Backend memory() {
    return new MemoryBackend();
  }

  /**
   * Returns a vault of at most 64 MiB in one owner-only file, with no native code. Each commit
   * replaces the file atomically and syncs it, and processes may share it. In a read-only place it
   * can still be read.
   */
  static Backend file(Path file) {
    return inObject(new FileObject(file.toAbsolutePath()), Duration.ofMillis(100));
  }

  /**
   * Returns a vault of at most 64 MiB in one object. Every commit rewrites the object, so it suits
   * small vaults.
   *
   * @param poll how often a vault with a cache or a watcher looks for others' changes
   */
  static Backend inObject(ObjectStore store, Duration poll) {
    return new ObjectBackend(
        requireNonNull(store), Deadline.positive(poll, "The time between polls"));
  }

  /**
   * Returns the backend at an address, without contacting it. A path is a SQLite file, {@code
   * file:PATH} is as {@link #file} describes it, and {@code classpath:NAME} is such a file as a
   * read-only resource. URLs such as {@code postgresql://} go to a {@link BackendProvider}.
   *
   * @throws IllegalArgumentException if the address is malformed, or needs an artifact that is
   *     missing. The message names the artifact, and does not quote a URL.
   */
  static Backend at(String address) {
    return Addresses.resolve(address);
  }

  /**
   * Starts a session. It need not reach the place yet, and until a commit writes, nothing is made
   * there.
   *
   * @param timeout the longest that any call but a commit may wait
   */
  Session connect(Duration timeout);

  /**
   * One open vault's use of a backend. Safe for threads. Any call may throw {@link
   * BackendUnavailableException}, {@link OperationTimeoutException} or {@link
   * OperationInterruptedException}, and a later one may then succeed. A failure is never reported
   * as absence. Arrays are not shared: neither side sees the other's later changes to one.
   */
  interface Session extends AutoCloseable {
    /** Returns the record as of the latest commit by anyone, whatever its expiry hint says. */
    Optional<StoredRecord> read(RecordId id);

    /** Returns those of the records that exist, each as {@link #read} would. */
    default Map<RecordId, StoredRecord> readAll(Collection<RecordId> ids) {
      Map<RecordId, StoredRecord> found = new HashMap<>();
      ids.forEach(id -> read(id).ifPresent(record -> found.put(id, record)));
      return found;
    }

    /**
     * Returns the first records from {@code first} to {@code last}, both included, in ascending
     * order of id. It returns at most {@code limit}, and should stop sooner once it holds about 4
     * MiB. It skips none that is present throughout, and is empty only if there is none.
     */
    List<StoredRecord> scan(RecordId first, RecordId last, int limit);

    /**
     * Makes sure that no damage to the engine's own structures hides a record from {@link #scan}.
     * It is asked before a vault is verified or copied and before old keys are dropped, and may
     * read everything. By default it does nothing.
     *
     * @throws dev.cachette.error.DamagedException if a record may be hidden
     */
    default void checkIntegrity() {}

    /**
     * Applies the whole batch, as durably as the engine can, if every check holds. Commits are
     * serializable, their checks included. A batch of checks alone needs no write access.
     *
     * @return false if a check failed, in which case nothing changed
     * @throws ReadOnlyException if the place can be read but not written
     * @throws OutcomeUnknownException if the batch may have applied. Any other exception means that
     *     it did not and never will.
     */
    boolean commit(Batch batch, Duration timeout);

    /**
     * Tells the listener of every commit made after this returns, by any session, until this one
     * closes. It is called at most once with success.
     */
    void subscribe(Listener listener);

    /**
     * Deletes the records whose expiry hint is at or before the cutoff, and none that is rewritten
     * meanwhile with a later one. Listeners need not be told.
     *
     * @return how many it deleted
     */
    long purge(long cutoffMillis);

    /**
     * Returns the time by the server's own clock, or by default empty, for a place that has none.
     * The vault compares this host's clock with it, so that a host whose clock is wrong deletes
     * nothing that is live.
     */
    default Optional<Instant> serverTime() {
      return Optional.empty();
    }

    /**
     * Frees every connection and thread. Later calls throw {@link IllegalStateException}, except
     * for this one.
     */
    @Override
    void close();
  }

  /** Hears of commits. Its methods return at once, and may be called from any thread. */
  interface Listener {
    /** These records were put or deleted, and a read will now see that. */
    void changed(Collection<RecordId> ids);

    /** Commits may go untold from now until {@link #reset}. */
    void lost();

    /** Anything may have changed. Commits from now on will be told. */
    void reset();
  }
}
