package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.Batch;
import dev.cachette.backend.ReadOnlyException;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.crypto.keyring.Keyring;
import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.crypto.wire.WireWriter;
import dev.cachette.record.ScopeLayout;
import dev.cachette.timing.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads and writes plaintext over a backend that only ever sees envelopes. */
public final class SealedRecords implements AutoCloseable {
  private static final int MOST_SIZES = 4096;

  private final Backend.Session session;
  private final HeaderTracker header;
  private final Keyring keyring;
  private final NoticeDispatcher notices;
  private final GroupCommitter committer;
  private final boolean readOnly;

  /** The sizes of the large records that were seen lately, to reserve memory before reading one. */
  private final Map<RecordId, Integer> largeSizes = new ConcurrentHashMap<>();

  /** A record to seal, and the version that it will have. It serves one commit. */
  public record Put(RecordId id, byte[] plaintext, long expiryHint, UUID version) {
    public Put(RecordId id, byte[] plaintext, long expiryHint) {
      this(id, plaintext, expiryHint, Randomness.id());
    }
  }

  public SealedRecords(
      Backend.Session session, HeaderTracker header, boolean readOnly, Executor threads) {
    committer = new GroupCommitter(session, threads, Duration.ofMillis(50));
    this.session = session;
    this.header = header;
    this.readOnly = readOnly;
    keyring = header.keyring();
    notices = new NoticeDispatcher(session);
  }

  public Backend.Session session() {
    return session;
  }

  public HeaderTracker header() {
    return header;
  }

  public NoticeDispatcher notices() {
    return notices;
  }

  public boolean readOnly() {
    return readOnly;
  }

  public void requireWritable() {
    if (readOnly) {
      throw new ReadOnlyException(
          "The vault was opened read-only. Reopen it without that setting to write.");
    }
    keyring.header().requireWritable();
  }

  public IdRange group(ScopeLayout layout) {
    return IdRange.groupOf(RecordId.of(keyring.blind(scope(layout).finish())));
  }

  /** Returns the id of the record that holds an entry, given its layout's group. */
  public RecordId id(IdRange group, ScopeLayout layout, String name) {
    byte[] id = group.first().bytes();
    byte[] member = keyring.blind(scope(layout).text16(layout.member(name)).finish());
    System.arraycopy(member, 0, id, IdRange.GROUP, id.length - IdRange.GROUP);
    return RecordId.of(id);
  }

  private static WireWriter scope(ScopeLayout layout) {
    return new WireWriter().u8(layout.kind().code()).text16(layout.name());
  }

  public OpenedRecord read(RecordId id) {
    return open(id, session.read(id).orElse(null));
  }

  public OpenedRecord read(RecordId id, MemoryReservation memory) {
    memory.reserve(knownSize(id));
    StoredRecord stored = session.read(id).orElse(null);
    memory.reserve(stored == null ? 0 : stored.bytes().length);
    return open(id, stored);
  }

  public List<OpenedRecord> readAll(List<RecordId> ids, MemoryReservation memory) {
    if (ids.size() == 1) {
      return List.of(read(ids.get(0), memory));
    }
    memory.reserve(ids.stream().mapToLong(this::knownSize).sum());
    Map<RecordId, StoredRecord> found = session.readAll(ids);
    return ids.stream().map(id -> open(id, found.get(id))).toList();
  }

  public boolean isLarge(RecordId id) {
    return knownSize(id) > 0;
  }

  private int knownSize(RecordId id) {
    Integer size = largeSizes.get(id);
    return size == null ? 0 : size;
  }

  private void noteSize(RecordId id, int size) {
    if (size < MemoryReservation.LARGE) {
      largeSizes.remove(id);
    } else if (largeSizes.put(id, size) == null && largeSizes.size() > MOST_SIZES) {
      largeSizes.clear();
    }
  }

  /** Visits the records in a range. One that is deleted meanwhile may be given as absent. */
  public void pages(IdRange range, Consumer<List<OpenedRecord>> visitor) {
    range.pages(session, page -> visitor.accept(page.stream().map(this::open).toList()));
  }

  public OpenedRecord open(StoredRecord stored) {
    return open(stored.id(), stored);
  }

  /** A record may be under an epoch too new or too old for our keys: it is damaged only if not. */
  private OpenedRecord open(RecordId id, @Nullable StoredRecord first) {
    for (StoredRecord stored = first; stored != null; ) {
      UUID keys = header.version();
      byte[] plaintext = keyring.open(id.bytes(), stored.bytes());
      if (plaintext != null) {
        noteSize(id, plaintext.length);
        return new OpenedRecord(id, stored.version(), plaintext, stored.expiryHint());
      }
      boolean sameKeys = header.reload().version().equals(keys);
      StoredRecord again = session.read(id).orElse(null);
      if (sameKeys
          && again != null
          && again.version().equals(stored.version())
          && Arrays.equals(again.bytes(), stored.bytes())) {
        return new OpenedRecord(id, stored.version(), null, stored.expiryHint());
      }
      stored = again;
    }
    return OpenedRecord.absent(id);
  }

  /**
   * Seals and commits. It fails on a conflict or a new header, which it then follows, so that
   * nothing lands under an epoch that has been dropped.
   */
  public boolean commit(
      List<Batch.Check> checks, List<Put> puts, List<RecordId> deletes, Deadline deadline) {
    List<Batch.Check> all = new ArrayList<>(checks);
    all.add(new Batch.Check(IdRange.HEADER, header.version()));
    boolean writes = !puts.isEmpty() || !deletes.isEmpty();
    if (writes) {
      requireWritable();
    }
    List<StoredRecord> sealed = new ArrayList<>(puts.size());
    for (Put put : puts) {
      noteSize(put.id(), put.plaintext().length);
      sealed.add(
          new StoredRecord(
              put.id(),
              put.version(),
              keyring.seal(put.id().bytes(), put.plaintext()),
              put.expiryHint()));
    }
    Batch batch = new Batch(all, sealed, deletes);
    boolean conflict = false;
    try {
      conflict =
          !deadline.within(
              left -> Commits.settled(session, batch, () -> committer.commit(batch, left)));
    } finally {
      // Also after a failure, which may hide a commit that applied.
      if (writes && !conflict && notices.anyoneListening()) {
        notices.changed(batch.written());
      }
    }
    if (conflict) {
      header.reload();
    }
    return !conflict;
  }

  @Override
  public void close() {
    try (keyring) {
      session.close();
    }
  }
}
