package dev.cachette.scope;

import dev.cachette.backend.RecordId;
import dev.cachette.record.EncodedValue;
import dev.cachette.record.Entry;
import dev.cachette.record.ScopeLayout;
import java.util.Collection;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One scope as one try at a transaction sees it. Reads see the transaction's own writes, which
 * reach the backend together when the body returns. A layer adds its rule by wrapping the draft of
 * the layer below in a {@link ForwardingDraft}. Not safe for threads.
 */
public interface Draft {
  ScopeLayout layout();

  long now();

  RecordId id(String name);

  /** Returns another scope of the vault inside the same transaction, without any layer's rules. */
  Draft in(ScopeLayout other);

  /** Reads the records of these names in one call. */
  void fetch(Collection<String> names);

  /** Returns the entry that a user would see. */
  @Nullable Entry get(String name);

  /** Returns this scope's own unexpired entry, whether or not a layer hides it. */
  @Nullable Entry own(String name);

  /** Returns this scope's own entry, even if it has expired. */
  @Nullable Entry stored(String name);

  /** Returns the unexpired entry as it was before this transaction. */
  @Nullable Entry before(String name);

  boolean damaged(String name);

  /** Returns every entry that a bucket held before this transaction, expired or not. */
  Collection<Entry> bucketEntries();

  /** Waits behind this vault's other transactions on a record that many of them write. */
  void queueFor(String name);

  /** Waits until the heap has room for a value of this size. Call it before making copies. */
  void reserveMemory(long bytes);

  /** Sets an entry, and takes over the value. */
  void put(String name, EncodedValue value, long expires);

  /** Stores an entry in a new form, which does not count as a new write. */
  void rewrite(Entry entry);

  /**
   * Stores another vault's entry exactly as it is, or with null removes one. No change of this
   * draft then counts as local.
   */
  void adopt(String name, @Nullable Entry entry);

  /** Removes an entry. If it has a record to itself, that goes even if it is damaged. */
  void remove(String name);

  /** Removes an entry, and returns whether there was one, or a damaged record in its place. */
  default boolean take(String name) {
    requireWritable();
    boolean present = damaged(name) || own(name) != null;
    remove(name);
    return present;
  }

  /**
   * Lets a record be deleted if it does not open. One that opens only loses long-expired entries.
   */
  void discardIfDamaged(RecordId id);

  /** Has a bucket's entries dropped that were kept until the given time at most. */
  void tidyBucket(long upTo);

  boolean writable(String name);

  void requireWritable(String name);

  void requireWritable();

  /** Returns the names that were given a new value. */
  Set<String> written();

  /** Returns the names that were set, rewritten or removed. */
  Set<String> changedNames();
}
