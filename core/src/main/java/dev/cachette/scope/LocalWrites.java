package dev.cachette.scope;

import dev.cachette.crypto.primitive.Randomness;
import dev.cachette.record.Entry;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Tells this open vault's writes from everyone else's, without storing who made them. */
public final class LocalWrites {
  private static final int REMEMBERED = 1 << 15;

  /** The first half of every write id drawn here. */
  private final long mark = Randomness.id().getMostSignificantBits();

  private final Set<UUID> replaced = new LinkedHashSet<>();

  UUID newWriteId() {
    return new UUID(mark, Randomness.id().getLeastSignificantBits());
  }

  public boolean wrote(Entry entry) {
    return entry.writeId().getMostSignificantBits() == mark;
  }

  /** Whether this vault lately overwrote or removed the entry. */
  public synchronized boolean replaced(Entry entry) {
    return replaced.contains(entry.writeId());
  }

  /** Comes before the commit, since a notice can arrive before its answer. */
  synchronized void replacing(List<UUID> writeIds) {
    replaced.addAll(writeIds);
    for (Iterator<UUID> oldest = replaced.iterator();
        replaced.size() > REMEMBERED;
        oldest.remove()) {
      oldest.next();
    }
  }

  synchronized void didNotReplace(List<UUID> writeIds) {
    writeIds.forEach(replaced::remove);
  }
}
