package dev.cachette.seal;

import dev.cachette.backend.Backend;
import dev.cachette.backend.RecordId;
import dev.cachette.backend.StoredRecord;
import dev.cachette.timing.Deadline;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The ids from one to another, both included. */
public record IdRange(RecordId first, RecordId last) {
  /** The id of the header. */
  public static final RecordId HEADER = RecordId.FIRST;

  /** Everything but the header. */
  public static final IdRange RECORDS = new IdRange(HEADER.next().orElseThrow(), RecordId.LAST);

  static final int GROUP = 16;

  /** The most records that one page, and so one bulk commit, holds. */
  public static final int PAGE = 500;

  /** Returns the group that an id is in. */
  public static IdRange groupOf(RecordId id) {
    byte[] bytes = id.bytes();
    Arrays.fill(bytes, GROUP, bytes.length, (byte) 0);
    RecordId first = RecordId.of(bytes);
    Arrays.fill(bytes, GROUP, bytes.length, (byte) 0xff);
    return new IdRange(first, RecordId.of(bytes));
  }

  public boolean contains(RecordId id) {
    return first.compareTo(id) <= 0 && id.compareTo(last) <= 0;
  }

  /** Returns what is left above an id, if anything is. */
  public Optional<IdRange> after(RecordId id) {
    return id.next().filter(this::contains).map(next -> new IdRange(next, last));
  }

  public Optional<StoredRecord> firstIn(Backend.Session session) {
    return session.scan(first, last, 1).stream().findFirst();
  }

  /** Visits the records a page at a time. */
  public void pages(Backend.Session session, Consumer<List<StoredRecord>> visitor) {
    for (Optional<IdRange> left = Optional.of(this); left.isPresent(); ) {
      Deadline.checkInterrupt();
      List<StoredRecord> page = session.scan(left.get().first, last, PAGE);
      if (page.isEmpty()) {
        return;
      }
      visitor.accept(page);
      left = after(page.get(page.size() - 1).id());
    }
  }
}
