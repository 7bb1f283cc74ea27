package dev.cachette.backend;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A place for one object that can be read, and replaced if it is unchanged. {@link
 * Backend#inObject} keeps a whole vault in it, and {@code ObjectStoreContract} in {@code
 * cachette-testkit} checks it.
 *
 * <p>It must be safe for threads. Its {@code toString} names the place, and holds no password. A
 * {@link dev.cachette.error.CachetteException} that it throws reaches the caller, and means that
 * nothing was written. Of any other exception only the class is shown.
 */
public interface ObjectStore {
  /**
   * The object at one moment. The array is not copied, and nobody changes it.
   *
   * @param bytes its content
   * @param tag what tells this state from every other, such as an ETag or a row's version
   */
  record Version(byte[] bytes, String tag) {}

  /**
   * Returns the latest state, or empty only if the object certainly does not exist.
   *
   * @param known an earlier result, which may be returned to spare a download if it is still the
   *     latest
   * @param timeout the longest that it should wait
   */
  Optional<Version> read(@Nullable Version known, Duration timeout) throws IOException;

  /**
   * Stores the bytes, atomically and durably, if the object still has a tag.
   *
   * @param tag null if the object must not exist
   * @return false if it has another, in which case nothing changed
   * @throws IOException if the outcome is unknown
   */
  boolean replace(@Nullable String tag, byte[] bytes, Duration timeout) throws IOException;
}
